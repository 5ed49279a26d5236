# `make help` lists the targets.

# openmpi, mpich, or the name of another MPI's pkg-config file. MPICC=path builds with that wrapper instead.
MPI   ?= openmpi
GO    ?= go
GRAPH ?= kron:18
RANKS ?= 2
LINT  := ./...
TESTS ?= ./...
SOAK  ?= 10000

BIN      := bin/bfs-rma
LAUNCHER  = mpiexec
ifdef MPICC
  export CC := $(MPICC)
  TAGS     := -tags=mpicc
  LAUNCHER  = $(if $(findstring /,$(MPICC)),$(dir $(MPICC)))mpiexec$(suffix $(notdir $(MPICC)))
else ifeq ($(MPI),openmpi)
  MPI_PACKAGES := libopenmpi-dev openmpi-bin
  # Where Open MPI is the system's default, going without a tag shares the build cache with a plain `go build`.
  TAGS      = $(shell pkg-config --variable=libdir mpi 2>/dev/null | grep -q openmpi || echo -tags=openmpi)
  LAUNCHER  = $(shell command -v mpiexec.openmpi || echo mpiexec)
else ifeq ($(MPI),mpich)
  MPI_PACKAGES := libmpich-dev mpich
  BIN      := bin/bfs-rma-mpich
  TAGS     := -tags=mpich
  LAUNCHER  = $(shell command -v mpiexec.mpich || echo mpiexec)
else
  ifneq ($(shell pkg-config --exists '$(MPI)' && echo found),found)
    $(error MPI=$(MPI): pkg-config does not know it; set PKG_CONFIG_PATH, or use MPI=openmpi, MPI=mpich or MPICC=path)
  endif
  export CGO_CFLAGS  := -O2 $(shell pkg-config --cflags '$(MPI)')
  export CGO_LDFLAGS := $(shell pkg-config --libs '$(MPI)')
  BIN      := bin/bfs-rma-$(basename $(notdir $(MPI)))
  TAGS     := -tags=mpicc
endif

# Open MPI must be told to run as root and on more ranks than cores. Other launchers ignore these.
MPIRUN = env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
	PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe $(LAUNCHER)

# Tests build the command and the examples themselves, and find the tags here.
GOTEST = GOFLAGS='$(strip $(GOFLAGS) $(TAGS))' MPITEST_LAUNCHER="$${MPITEST_LAUNCHER:-$(LAUNCHER)}" $(GO) test

GOLANGCI_VERSION := v2.15.0
GOLANGCI         := bin/tools/golangci-lint

# The packages that have assembly, and those in which threads or C meet Go's memory.
VECTOR_PACKAGES     := ./internal/bitops/... ./internal/probe/... ./compress/... ./graph/generate/...
CONCURRENT_PACKAGES := ./mpi/... ./window/... ./pgas/... ./bfs/... ./kernels/... ./graph ./internal/team/... ./internal/pipeline ./internal/doctor/...

.DEFAULT_GOAL := build
.PHONY: help toolchain test-tools build run test test-mpich test-race test-hosts test-portable soak lint generate check-generated clean

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' $(MAKEFILE_LIST) | awk -F'|' '{ printf "  %-17s %s\n", $$1, $$2 }'

toolchain:
	@command -v $(GO) >/dev/null || { echo "Go is missing: install it from https://go.dev/dl" >&2; exit 1; }
	@scripts/require gcc libc6-dev pkg-config $(MPI_PACKAGES)

test-tools: toolchain
	@scripts/require --optional metis chromium

build: toolchain ## build bin/bfs-rma; with MPI=mpich, bin/bfs-rma-mpich
	$(GO) build $(TAGS) -o $(BIN) ./cmd/bfs-rma

# Through the environment, so that the shell never reads a file's name as code.
run: export BFS_RMA_GRAPH = $(value GRAPH)
run: build ## search GRAPH on RANKS ranks and validate the result; ARGS adds flags
	@$(MPIRUN) -n $(RANKS) $(BIN) run "$$BFS_RMA_GRAPH" --validate $(ARGS)

# One package at a time: ranks that wait for each other crawl beside a compiler or another job.
test: test-tools ## run the tests; TESTS narrows them to some packages
	$(GO) build $(TAGS) ./...
	$(GOTEST) -p=1 -vet=off $(TESTS)

test-mpich: ## run the tests on MPICH
	$(MAKE) test MPI=mpich

test-race: toolchain ## run the concurrent code under the race detector and under cgo's strict pointer checks
	$(GOTEST) -p=1 -race -short $(CONCURRENT_PACKAGES) ./test/faults
	GOEXPERIMENT=cgocheck2 $(GOTEST) -p=1 -short $(CONCURRENT_PACKAGES) ./test/faults

test-hosts: toolchain ## run every variant, and the faults of a network, across two test hosts (needs root)
	@if [ "$$(id -u)" = 0 ]; then scripts/require iproute2 vde-switch vde-wirefilter; fi
	BFS_RMA_TEST_HOSTS=1 $(GOTEST) -count=1 -v -timeout=20m ./test/hosts

test-portable: toolchain ## test the Go twins of the assembly, and compile for arm64
	$(GO) test -tags=purego $(VECTOR_PACKAGES)
	@scripts/check-arm64

soak: toolchain ## run SOAK validated searches, 10,000 by default, and watch the memory
	BFS_RMA_SOAK=$(SOAK) MPITEST_TIMEOUT=30m $(GOTEST) -count=1 -v -timeout=2h ./test/soak

lint: toolchain ## run golangci-lint on the code and its tests; LINT narrows it to some packages
	@$(GOLANGCI) version 2>/dev/null | grep -qF ' $(GOLANGCI_VERSION:v%=%) ' || \
		GOBIN='$(abspath $(dir $(GOLANGCI)))' $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)
	GOFLAGS='$(TAGS)' $(GOLANGCI) run $(LINT)

generate: ## write the generated assembly again
	$(GO) generate $(VECTOR_PACKAGES)

check-generated: ## fail if the generated assembly is not what its generator writes
	@scripts/check-generated $(VECTOR_PACKAGES)

clean: ## remove what was built
	rm -rf bin dist out

include $(wildcard mk/*.mk)
