package main

import (
	"encoding/json"
	"math"
	"sync"
	"time"
)

// record is what the rows read from the JSON of any command.
type record struct {
	Vertices     float64
	Seconds      float64
	LoadSeconds  float64 `json:"load_seconds"`
	BuildSeconds float64 `json:"build_seconds"`
	PeakBytes    float64 `json:"peak_bytes"`
	GraphBytes   float64 `json:"graph_bytes"`
	Searches     []search
	Variants     []search
}

type search struct {
	Seconds   float64
	BytesSent float64 `json:"bytes_sent"`
	Levels    []struct {
		EdgesExamined float64 `json:"edges_examined"`
	}
}

func (b *bench) record(c command) (r record, err error) {
	stdout, _, _, err := b.execute(c.with("--json"))
	if err == nil {
		err = json.Unmarshal(stdout, &r)
	}
	return r, err
}

func (b *bench) field(c command, read func(record) float64) figure {
	return func() (float64, error) {
		r, err := b.record(c)
		return read(r), err
	}
}

func (r record) mean(of func(search) float64) (sum float64) {
	for _, s := range r.Searches {
		sum += of(s)
	}
	return sum / float64(len(r.Searches))
}

func timeOf(s search) float64  { return s.Seconds }
func bytesOf(s search) float64 { return s.BytesSent }

func searchTime(r record) float64 { return r.mean(timeOf) }
func kernelTime(r record) float64 { return r.Seconds }
func loadTime(r record) float64   { return r.LoadSeconds }
func readyTime(r record) float64  { return r.LoadSeconds + r.BuildSeconds }
func peakBytes(r record) float64  { return r.PeakBytes }
func graphBytes(r record) float64 { return r.GraphBytes }

// peakAnEdge is for the generators that make 16 edges a vertex.
func peakAnEdge(r record) float64 { return r.PeakBytes / (16 * r.Vertices) }

// firstAgainstBest compares the first variant of a `compare` with the best of the others.
func (b *bench) firstAgainstBest(c command, cost func(search) float64) func() (float64, float64, error) {
	return func() (float64, float64, error) {
		r, err := b.record(c)
		if err != nil {
			return 0, 0, err
		}
		best := math.Inf(1)
		for _, other := range r.Variants[1:] {
			best = min(best, cost(other))
		}
		return cost(r.Variants[0]), best, nil
	}
}

// againstBandwidth compares a search with streaming the bytes that it cannot avoid: 4 for each edge that it examines,
// and 8 read and 8 written for each vertex's parent.
func (b *bench) againstBandwidth(c command) func() (float64, float64, error) {
	return func() (float64, float64, error) {
		r, err := b.record(c)
		examined := r.mean(func(s search) (edges float64) {
			for _, level := range s.Levels {
				edges += level.EdgesExamined
			}
			return edges
		})
		return searchTime(r), (4*examined + 16*r.Vertices) / bandwidth(), err
	}
}

// bandwidth is the bytes a second that all cores read and write, at best, in copying more than the caches hold.
func bandwidth() (best float64) {
	const size = 256 << 20
	var memory [cores][]byte
	for i := range memory {
		memory[i] = make([]byte, 2*size)
	}
	for range 8 {
		var copies sync.WaitGroup
		start := time.Now()
		for _, halves := range memory {
			copies.Go(func() { copy(halves, halves[size:]); copy(halves[size:], halves) })
		}
		copies.Wait()
		best = max(best, 4*size*cores/time.Since(start).Seconds())
	}
	return best
}
