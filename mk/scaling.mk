# Sweeps on this machine, and the figures that the docs take from the product.

SCALING_RANKS    ?= 1 2 4 8
SCALING_SCALE    ?= 20
SCALING_VARIANTS ?= auto alltoallv
SCALING_DIR      ?= out/scaling
PICTURE_SCALE    ?= 20
PROJECTION_DIR   ?= out/projection

.PHONY: scaling picture projection

# The weak sweep starts from a graph an eighth of the size, and doubles it whenever the ranks double.
scaling: build ## sweep SCALING_RANKS on this machine and plot strong and weak scaling in out/scaling; ARGS adds flags
	@mkdir -p '$(SCALING_DIR)'
	@set -e; set --; \
	for variant in $(SCALING_VARIANTS); do for ranks in $(SCALING_RANKS); do \
		weak=$$(($(SCALING_SCALE) - 3)); n=1; \
		while [ $$n -lt $$ranks ]; do n=$$((2 * n)); weak=$$((weak + 1)); done; \
		if [ $$n != $$ranks ] || [ $$weak = $(SCALING_SCALE) ]; then weak=; fi; \
		for scale in $(SCALING_SCALE) $$weak; do \
			file='$(SCALING_DIR)'/$$variant-kron$$scale-$$ranks.json; set -- "$$@" "$$file"; \
			$(MPIRUN) -n $$ranks $(BIN) run kron:$$scale --variant $$variant --threads 1 --roots 16 --json $(ARGS) </dev/null >"$$file"; \
			if grep -q '"oversubscribed":true' "$$file"; then echo "$$file (more ranks than cores)"; else echo "$$file"; fi; \
		done; \
	done; done; \
	$(BIN) report "$$@" --output '$(SCALING_DIR)/scaling.html'
	@echo '$(SCALING_DIR)/scaling.html'

picture: ARGS = --transport shared,mpi
picture: build ## measure again the README's picture, the first figure of out/compare.html
	@mkdir -p out docs/images
	$(MPIRUN) -n $(RANKS) $(BIN) compare kron:$(PICTURE_SCALE) --roots 16 --rounds 4 --report out/compare.html $(ARGS)
	sed -n '/^<svg .*"Speed by variant"/,/^<\/svg>/p' out/compare.html > docs/images/speed.svg

# Each job is RANKS:SCALE, with 2^14 vertices for each rank. The first sets the model's factors, and the others check them.
projection: build ## count bytes on up to 32 ranks and rewrite the tables of docs/projection.md; ARGS='-alpha S -beta S'
	@mkdir -p '$(PROJECTION_DIR)'
	@set -e; set --; \
	for job in 8:17 4:16 16:18 32:19; do \
		file='$(PROJECTION_DIR)'/$${job%:*}.json; set -- "$$@" "$$file"; echo "$$file"; \
		$(MPIRUN) -n $${job%:*} $(BIN) compare kron:$${job#*:} --layout 1d,2d --transport mpi --threads 1 --roots 64 --json </dev/null >"$$file"; \
	done; \
	$(GO) run ./internal/projection/tables $(ARGS) docs/projection.md "$$@"
