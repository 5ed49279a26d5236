# Sweeps on this machine, and the figures that the docs take from the product.

SCALING_RANKS    ?= 1 2 4 8
SCALING_SCALE    ?= 18
SCALING_VARIANTS ?= auto alltoallv
SCALING_DIR      ?= out/scaling
PICTURE_SCALE    ?= 20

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

picture: build ## measure again the README's picture, the first figure of out/compare.html; ARGS adds flags
	@mkdir -p out
	$(MPIRUN) -n $(RANKS) $(BIN) compare kron:$(PICTURE_SCALE) --roots 16 --rounds 4 --report out/compare.html $(ARGS)
	sed -n '/^<svg .*"Speed by variant"/,/^<\/svg>/p' out/compare.html > docs/images/speed.svg
