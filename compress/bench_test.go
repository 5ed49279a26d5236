package compress

import (
	"cmp"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/generate"
)

// searches run at once, each in one bit of a byte. Several keep the branch predictor from learning the frontiers.
const searches = 8

// BenchmarkLevels codes every whole frontier of searches on kron:20.
func BenchmarkLevels(b *testing.B) {
	edges, vertices := kronByDegree(b, 20)
	levels := frontiers(edges, vertices)
	benchmarkCodecs(b, levels, rawSize(levels))
}

// BenchmarkPacked codes what 16 ranks, which are dealt the vertices of kron:18 in turn, send each other
// after packing by their pruning vectors. Sizes are against sending each peer the sender's whole frontier.
func BenchmarkPacked(b *testing.B) {
	const ranks = 16
	edges, vertices := kronByDegree(b, 18)
	owned := func(rank int) int { return (vertices - rank + ranks - 1) / ranks }
	var keep [ranks][ranks][]uint64
	for from := range ranks {
		for to := range ranks {
			keep[from][to] = make([]uint64, wordsFor(owned(from)))
		}
	}
	for _, e := range edges {
		for _, arc := range [][2]int64{{e.From, e.To}, {e.To, e.From}} {
			local := arc[0] / ranks
			keep[arc[0]%ranks][arc[1]%ranks][local/64] |= 1 << (local % 64)
		}
	}

	var plain, packed []bitmap
	for _, level := range frontiers(edges, vertices) {
		for from := range ranks {
			mine := bitmapOf(owned(from), func(i int) bool { v := i*ranks + from; return level.words[v/64]>>(v%64)&1 != 0 })
			for to := range ranks {
				if to != from {
					words, n := Pack(nil, mine.words, keep[from][to])
					plain, packed = append(plain, mine), append(packed, bitmap{words, n})
				}
			}
		}
	}
	benchmarkCodecs(b, packed, rawSize(plain))
}

// BenchmarkNoise codes bits that are set at random, half of them: the worst case for every codec.
func BenchmarkNoise(b *testing.B) {
	messages := make([]bitmap, searches)
	for i := range messages {
		messages[i] = randomBitmap(uint64(i), 1<<19, func(int) float64 { return 0.5 })
	}
	benchmarkCodecs(b, messages, rawSize(messages))
}

// BenchmarkAutoPayoff sets the time that Auto adds at both ends of a long message, beyond what None takes,
// against the time that it saves on the link. The planner's times are tuned by it.
func BenchmarkAutoPayoff(b *testing.B) {
	const n, link = 64 * 10000, 0.4
	for _, density := range []float64{0, 0.001, 0.003, 0.006, 0.01, 0.1, 0.997} {
		var messages [16]bitmap
		for i := range messages {
			messages[i] = randomBitmap(uint64(i), n, func(int) float64 { return density })
		}
		b.Run(fmt.Sprint(density), func(b *testing.B) {
			auto, none := NewCoder(Auto, link), NewCoder(None, link)
			buffer, decoded := make([]byte, 0, auto.MaxLen(n)), make([]uint64, wordsFor(n))
			send := func(coder *Coder) (nanos, size float64) {
				start := time.Now()
				for _, m := range messages {
					encoded := coder.Append(buffer, m.words, n)
					if err := coder.DecodeOr(decoded, n, encoded); err != nil {
						b.Fatal(err)
					}
					size += float64(len(encoded))
				}
				return float64(time.Since(start)), size
			}
			var spent, saved float64
			for b.Loop() {
				autoNanos, autoSize := send(auto)
				rawNanos, rawSize := send(none)
				spent, saved = spent+autoNanos-rawNanos, saved+link*(rawSize-autoSize)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(spent/float64(b.N*len(messages)), "ns-spent/message")
			b.ReportMetric(saved/float64(b.N*len(messages)), "ns-saved/message")
		})
	}
}

// benchmarkCodecs reports speed in bytes of bitmap, and size as a percentage of plainSize.
func benchmarkCodecs(b *testing.B, messages []bitmap, plainSize int) {
	b.Helper()
	for _, s := range settings {
		coder := NewCoder(s.codec, s.link)
		encoded, size, longest := make([][]byte, len(messages)), 0, 0
		for i, m := range messages {
			encoded[i] = coder.Append(nil, m.words, m.n)
			size, longest = size+len(encoded[i]), max(longest, m.n)
		}
		buffer, decoded := make([]byte, 0, coder.MaxLen(longest)), make([]uint64, wordsFor(longest))
		run := func(name string, code func(i int) error) {
			b.Run(s.String()+"/"+name, func(b *testing.B) {
				codeAll := func() {
					for i := range messages {
						if err := code(i); err != nil {
							b.Fatal(err)
						}
					}
				}
				codeAll() // grows the scratch space
				b.ReportAllocs()
				b.SetBytes(int64(rawSize(messages)))
				for b.Loop() {
					codeAll()
				}
				b.ReportMetric(100*float64(size)/float64(plainSize), "%size")
			})
		}
		run("encode", func(i int) error { coder.Append(buffer, messages[i].words, messages[i].n); return nil })
		run("decode", func(i int) error { return coder.DecodeOr(decoded, messages[i].n, encoded[i]) })
	}
}

func rawSize(messages []bitmap) int {
	size := 0
	for _, m := range messages {
		size += bytesFor(m.n)
	}
	return size
}

// kronByDegree numbers a Kronecker graph as a search does: by falling degree, with isolated vertices dropped.
func kronByDegree(b *testing.B, scale int) (edges []edgelist.Edge, vertices int) {
	b.Helper()
	g, err := generate.Kron(scale)
	if err != nil {
		b.Fatal(err)
	}
	edges = make([]edgelist.Edge, 0, g.Tuples())
	for i := range g.Chunks() {
		edges = g.AppendChunk(edges, i)
	}
	edges = slices.DeleteFunc(edges, func(e edgelist.Edge) bool { return e.From == e.To })

	degree := make([]int, g.Vertices())
	for _, e := range edges {
		degree[e.From]++
		degree[e.To]++
	}
	var order []int
	for v, d := range degree {
		if d > 0 {
			order = append(order, v)
		}
	}
	slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(degree[v], degree[u]) })
	number := make([]int64, len(degree))
	for i, v := range order {
		number[v] = int64(i)
	}
	for i, e := range edges {
		edges[i] = edgelist.Edge{From: number[e.From], To: number[e.To]}
	}
	return edges, len(order)
}

// frontiers returns each level that is not empty of searches from roots spread evenly over the vertices.
func frontiers(edges []edgelist.Edge, vertices int) []bitmap {
	frontier, visited := make([]uint8, vertices), make([]uint8, vertices)
	for s := range searches {
		frontier[(2*s+1)*vertices/(2*searches)] = 1 << s
	}
	var levels []bitmap
	for {
		var alive uint8
		for v := range frontier {
			frontier[v] &^= visited[v]
			visited[v] |= frontier[v]
			alive |= frontier[v]
		}
		if alive == 0 {
			return levels
		}
		for s := range searches {
			if alive>>s&1 != 0 {
				levels = append(levels, bitmapOf(vertices, func(v int) bool { return frontier[v]>>s&1 != 0 }))
			}
		}
		next := make([]uint8, vertices)
		for _, e := range edges {
			next[e.To] |= frontier[e.From]
			next[e.From] |= frontier[e.To]
		}
		frontier = next
	}
}
