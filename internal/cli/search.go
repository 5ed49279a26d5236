package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/window"
)

// searchFlags say how a search runs.
type searchFlags struct {
	opts  bfs.Options
	prune bool
}

func (f *searchFlags) register(cmd *cobra.Command) {
	choiceFlag(cmd, &f.opts.Variant, "variant", "how the ranks communicate",
		bfs.Auto, bfs.FetchOr, bfs.Accumulate, bfs.Put, bfs.Packed, bfs.Alltoallv, bfs.Allgather, bfs.Serial)
	choiceFlag(cmd, &f.opts.Direction, "direction", "which way each level goes", bfs.Switching, bfs.TopDown, bfs.BottomUp)
	choiceFlag(cmd, &f.opts.Codec, "codec", "how frontiers are compressed",
		compress.Auto, compress.None, compress.RLE, compress.WAH, compress.Concise, compress.List, compress.S2, compress.Zstd)
	cmd.Flags().BoolVar(&f.prune, "prune", true, "send a rank only the frontier bits that it has edges for; --prune=false sends all")
	suggest(cmd, "prune", "true", "false")
	transportFlag(cmd, &f.opts.Transport)
	cmd.Flags().BoolVar(&f.opts.Deterministic, "deterministic", false, "make each parent the largest id among the candidates")
	section(cmd, "Search", "variant", "direction", "codec", "prune", "transport", "deterministic")
}

// transportFlag defines --transport.
func transportFlag(cmd *cobra.Command, target *window.Transport) {
	choiceFlag(cmd, target, "transport", "how another rank's window is reached", window.Auto, window.Shared, window.MPI)
}

// options are not checked yet: see [bfs.Options.Check].
func (f *searchFlags) options() bfs.Options {
	opts := f.opts
	opts.Unpruned = !f.prune
	return opts
}

// methodRecord is the part of the JSON that says how the searches ran.
type methodRecord struct {
	Variant       string `json:"variant"`
	Direction     string `json:"direction"`
	Codec         string `json:"codec"`
	Prune         bool   `json:"prune"`
	Transport     string `json:"transport"`
	Deterministic bool   `json:"deterministic"`
}

func recordMethod(opts bfs.Options, inUse window.Transport) methodRecord {
	return methodRecord{
		Variant: opts.Variant.String(), Direction: opts.Direction.String(), Codec: opts.Codec.String(),
		Prune: !opts.Unpruned, Transport: inUse.String(), Deterministic: opts.Deterministic,
	}
}

func (m methodRecord) describe() string {
	text := fmt.Sprintf("variant %s, direction %s, codec %s, transport %s", m.Variant, m.Direction, m.Codec, m.Transport)
	if !m.Prune {
		text += ", unpruned"
	}
	if m.Deterministic {
		text += ", deterministic"
	}
	return text
}

type searchRecord struct {
	Root       string        `json:"root"`
	Reached    int64         `json:"reached"`
	Edges      int64         `json:"edges"`
	LevelSizes []int64       `json:"level_sizes"`
	Seconds    float64       `json:"seconds"`
	TEPS       float64       `json:"teps"`
	BytesSent  int64         `json:"bytes_sent"`
	Messages   int64         `json:"messages"`
	Atomics    int64         `json:"mpi_atomics"`
	Valid      *bool         `json:"valid,omitempty"`
	Levels     []levelRecord `json:"levels"`
}

type levelRecord struct {
	Direction            string  `json:"direction"`
	Frontier             int64   `json:"frontier"`
	EdgesExamined        int64   `json:"edges_examined"`
	RawBytes             int64   `json:"raw_bytes"`
	PrunedBytes          int64   `json:"pruned_bytes"`
	WireBytes            int64   `json:"wire_bytes"`
	Messages             int64   `json:"messages"`
	ComputeSeconds       float64 `json:"compute_seconds"`
	CommunicationSeconds float64 `json:"communication_seconds"`
	CodecSeconds         float64 `json:"codec_seconds"`
	WaitingSeconds       float64 `json:"waiting_seconds"`
}

func recordSearch(root string, s *bfs.Stats) searchRecord {
	r := searchRecord{
		Root: root, Reached: s.Reached, Edges: s.Edges, BytesSent: s.BytesSent, Messages: s.Messages, Atomics: s.Atomics,
		Seconds: s.Time.Seconds(), TEPS: float64(s.Edges) / max(s.Time, 1).Seconds(),
		LevelSizes: make([]int64, len(s.Levels)), Levels: make([]levelRecord, len(s.Levels)),
	}
	for i, l := range s.Levels {
		r.LevelSizes[i] = l.Frontier
		r.Levels[i] = levelRecord{
			Direction: l.Direction.String(), Frontier: l.Frontier, EdgesExamined: l.EdgesExamined,
			RawBytes: l.RawBytes, PrunedBytes: l.PrunedBytes, WireBytes: l.WireBytes, Messages: l.Messages,
			ComputeSeconds: l.Compute.Seconds(), CommunicationSeconds: l.Communication.Seconds(),
			CodecSeconds: l.Codec.Seconds(), WaitingSeconds: l.Waiting.Seconds(),
		}
	}
	return r
}
