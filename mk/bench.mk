# The table of docs/performance.md. The peers are binaries that already exist; a row whose peer is not given says so.

ROUNDS ?= 3

.PHONY: bench

bench: export BENCH_GAP       = $(value GAP)
bench: export BENCH_FUGAKU    = $(value FUGAKU)
bench: export BENCH_REFERENCE = $(value REFERENCE)
bench: export BENCH_ROWS      = $(value ROWS)
bench: build test-tools ## measure against the peers GAP=directory FUGAKU=binary REFERENCE=binary; ROWS=regexp picks rows
	$(MAKE) build MPI=mpich
	@$(GO) run ./internal/bench -launcher '$(MPIRUN)' -binary $(BIN) -mpich bin/bfs-rma-mpich -rounds $(ROUNDS) \
		-gap "$$BENCH_GAP" -fugaku "$$BENCH_FUGAKU" -reference "$$BENCH_REFERENCE" -rows "$$BENCH_ROWS"
