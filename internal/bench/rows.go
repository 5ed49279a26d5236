package main

import "slices"

const (
	fugakuTuned = " -A -C -n 64 -v 0"
	kron20      = "run kron:20 --roots 64"
	kron22      = "run kron:22 --roots 64"
)

func (b *bench) rows() []row {
	return slices.Concat(b.peerRows(), b.sizeRows(), b.machineRows(), b.networkRows(), b.variantRows())
}

func (b *bench) search(ranks int, arguments string) figure {
	return b.field(b.ours(ranks, arguments), searchTime)
}

func (b *bench) peerRows() []row {
	gap := func(kernel, arguments string) figure { return b.printed(b.gap(kernel, arguments), "Average Time") }
	fugaku := func(c command, scale string) figure { return b.printed(c.with(scale+fugakuTuned), "mean_time") }
	return []row{
		{"peer-kron20", "kron:20", "Fugaku", 2, milliseconds, byTurns(b.search(2, kron20), fugaku(b.on(2, b.fugaku), "20"))},
		{"peer-kron22", "kron:22", "Fugaku", 2, milliseconds, byTurns(b.search(2, kron22), fugaku(b.on(2, b.fugaku), "22"))},
		{"peer-tcp", "kron:20 across two hosts", "Fugaku", 1.5, milliseconds, byTurns(
			b.field(across("", b.binary).with(kron20), searchTime), fugaku(across("", b.fugaku), "20"))},
		{"peer-gap", "kron:20", "GAP", 4, milliseconds, byTurns(b.search(2, kron20), gap("bfs", "-g 20 -n 64"))},
		{"peer-uniform", "uniform:20", "GAP", 3, milliseconds, byTurns(
			b.search(2, "run uniform:20 --roots 64"), gap("bfs", "-u 20 -n 64"))},
		{"peer-grid", "grid:2048x2048", "GAP", 2, milliseconds, byTurns(
			b.search(2, "run grid:2048x2048 --roots 64"), gap("bfs", "-sf @grid:2048x2048.el -n 64"))},
		{"peer-fetch-or", "kron:20, top-down fetch-or by MPI calls", "reference", 5, milliseconds, byTurns(
			b.search(2, kron20+" --variant fetch-or --transport mpi --direction top-down"),
			b.printed(b.on(2, b.reference).with("20"), "bfs  mean_time"))},
		{"peer-build", "generating and building kron:22", "GAP", 1, seconds, byTurns(
			b.field(b.ours(2, "run kron:22"), readyTime), b.printed(b.gap("bfs", "-g 22 -n 1"), "Generate Time", "Build Time"))},
		{"peer-file", "kron:20 as an edge list, launch to exit", "GAP", 1.5, seconds, byTurns(
			b.wallTime(b.ours(2, "run @kron:20.el --undirected")), b.wallTime(b.gap("bfs", "-sf @kron:20.el -n 1")))},
		{"peer-components", "components of kron:20", "GAP", 1 / 1.5, milliseconds, byTurns(
			b.field(b.ours(2, "components kron:20"), kernelTime), gap("cc", "-g 20 -n 16"))},
	}
}

func (b *bench) sizeRows() []row {
	text := func(graph string, read func(record) float64) figure {
		return b.field(b.ours(2, "run --undirected @"+graph), read)
	}
	const small, large = "grid:1000x1000.el", "grid:1000x10000.el"
	return []row{
		{"size-memory", "peak memory, kron:22", "limit", 1, bytesAnEdge, byTurns(b.field(b.ours(2, kron22), peakAnEdge), limit(16))},
		{"size-kron26", "peak memory, kron:26 validated", "limit", 1, bytesAnEdge, byTurns(
			b.field(b.ours(2, "run kron:26 --validate"), peakAnEdge), limit(16))},
		{"size-dense", "peak memory, dense:160000:0.33 validated", "limit", 1, gigabytes, byTurns(
			b.field(b.ours(2, "run dense:160000:0.33 --validate"), peakBytes), limit(8e9))},
		{"size-graph500", "`graph500 20`, launch to exit", "limit", 1, seconds, byTurns(b.wallTime(b.ours(2, "graph500 20")), limit(30))},
		{"size-binary", "loading kron:20 from the binary format", "text", 3, milliseconds, byTurns(
			text("kron:20.bfs", loadTime), text("kron:20.el", loadTime))},
		{"size-tenfold-time", "loading and building 20 million edges", "2 million", 1. / 12, seconds, byTurns(
			text(large, readyTime), text(small, readyTime))},
		{"size-tenfold-memory", "peak memory, 20 million edges", "2 million", 1. / 12, megabytes, byTurns(
			text(large, peakBytes), text(small, peakBytes))},
	}
}

func (b *bench) machineRows() []row {
	limited := func(vectors string) figure {
		return b.field(slices.Concat(command{"env", "BFS_RMA_VECTOR=" + vectors}, b.ours(2, kron20)), searchTime)
	}
	unbound := command{b.binary}
	return []row{
		{"machine-ranks", "kron:22 on 2 ranks", "1 rank", 1.7, milliseconds, byTurns(
			b.search(2, kron22+" --threads 1"), b.search(1, kron22+" --threads 1"))},
		{"machine-threads20", "kron:20 on 1 rank with 2 threads", "2 ranks", 1 / 1.15, milliseconds, byTurns(
			b.field(unbound.with(kron20+" --threads 2"), searchTime), b.search(2, kron20))},
		{"machine-threads22", "kron:22 on 1 rank with 2 threads", "2 ranks", 1 / 1.15, milliseconds, byTurns(
			b.field(unbound.with(kron22+" --threads 2"), searchTime), b.search(2, kron22))},
		{"machine-vectors", "kron:20, widest vectors", "Go twins", 0, milliseconds, byTurns(b.search(2, kron20), limited("none"))},
		{"machine-avx2", "kron:20, AVX2", "Go twins", 0, milliseconds, byTurns(limited("avx2"), limited("none"))},
		{"machine-bandwidth", "kron:22", "streaming", 0, milliseconds, b.againstBandwidth(b.ours(2, kron22))},
	}
}

func (b *bench) networkRows() []row {
	const (
		twoSided = "compare kron:20 --roots 64 --rounds 2 --variants auto,alltoallv,allgather"
		packed   = "compare kron:20 --roots 32 --rounds 2 --direction top-down --variants packed,alltoallv"
	)
	return []row{
		{"network-openmpi", "kron:20 across two hosts, Open MPI", "two-sided", 1, milliseconds,
			b.firstAgainstBest(across("", b.binary).with(twoSided), timeOf)},
		{"network-mpich", "kron:20 across two hosts, MPICH", "two-sided", 1, milliseconds,
			b.firstAgainstBest(across("--mpi mpich", b.mpich).with(twoSided), timeOf)},
		{"network-packed", "kron:20 across two hosts, top-down packed", "alltoallv", 1, milliseconds,
			b.firstAgainstBest(across("", b.binary).with(packed), timeOf)},
		{"network-packed-slow", "the same on a link of 1 Gbit/s and 1 ms", "alltoallv", 0, milliseconds,
			b.firstAgainstBest(across("--delay 0.5 --rate 1gbit", b.binary).with(packed+" --roots 4"), timeOf)},
	}
}

func (b *bench) variantRows() []row {
	sent := func(ranks int, arguments string) figure {
		return b.field(b.ours(ranks, "run --roots 16 --transport mpi --direction top-down "+arguments),
			func(r record) float64 { return r.mean(bytesOf) })
	}
	baseline := sent(16, "kron:18 --variant allgather --codec none --prune=false")
	return []row{
		{"variant-concise", "bytes of put with concise, kron:18 on 16 ranks", "Liu's baseline", 1 / 0.40, kilobytes, byTurns(
			sent(16, "kron:18 --variant put --codec concise"), baseline)},
		{"variant-auto", "bytes of put with the codec auto, likewise", "Liu's baseline", 1 / 0.12, kilobytes, byTurns(
			sent(16, "kron:18 --variant put"), baseline)},
		{"variant-2d-bytes", "bytes of top-down alltoallv on 4×4, kron:18", "1D", 1, kilobytes, byTurns(
			sent(16, "kron:18 --variant alltoallv --layout 2d"), sent(16, "kron:18 --variant alltoallv"))},
		{"variant-2d-memory", "the graph on 4×4, kron:18", "1 rank", 1 / 1.5, megabytes, byTurns(
			b.field(b.ours(16, "info kron:18 --layout 2d"), graphBytes), b.field(b.ours(1, "info kron:18"), graphBytes))},
		{"variant-metis", "bytes with METIS, grid:256x256 on 4 ranks", "random", 5, kilobytes, byTurns(
			sent(4, "grid:256x256 --partition @grid:256x256.graph.part.4"), sent(4, "grid:256x256 --partition random"))},
		{"variant-dense", "dense:20000:0.33", "serial", 10, milliseconds, byTurns(
			b.search(2, "run dense:20000:0.33 --roots 16"), b.search(1, "run dense:20000:0.33 --roots 16 --variant serial"))},
	}
}
