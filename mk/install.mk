PREFIX ?= /usr/local

.PHONY: install uninstall test-install

# Under sudo, Go is often not on the path. What `make build` has left is installed then.
install: $(if $(shell command -v $(GO)),build) ## install the command, its shell completion and its manual under DESTDIR and PREFIX
	@$(call install-into,$(DESTDIR)$(PREFIX),site-functions)
	@echo "Installed $(DESTDIR)$(PREFIX)/bin/bfs-rma"

# $(call install-into,DIRECTORY,ZSH'S FOLDER). Whichever MPI it is built with, the command is installed as bfs-rma.
define install-into
set -e; umask 022; to='$(1)'; \
[ -x '$(BIN)' ] || { echo "$(BIN) is missing: run make build first" >&2; exit 1; }; \
mkdir -p "$$to/bin" "$$to/share/doc/bfs-rma" "$$to/share/bash-completion/completions" \
	"$$to/share/zsh/$(2)" "$$to/share/fish/vendor_completions.d"; \
install -m 755 '$(BIN)' "$$to/bin/bfs-rma"; \
'$(BIN)' completion bash >"$$to/share/bash-completion/completions/bfs-rma"; \
'$(BIN)' completion zsh >"$$to/share/zsh/$(2)/_bfs-rma"; \
'$(BIN)' completion fish >"$$to/share/fish/vendor_completions.d/bfs-rma.fish"; \
cp -R $(wildcard README.md LICENSE docs) "$$to/share/doc/bfs-rma"
endef

uninstall: ## remove what install has put there
	to='$(DESTDIR)$(PREFIX)'; rm -rf "$$to/bin/bfs-rma" "$$to/share/doc/bfs-rma" "$$to/share/zsh/site-functions/_bfs-rma" \
		"$$to/share/bash-completion/completions/bfs-rma" "$$to/share/fish/vendor_completions.d/bfs-rma.fish"

test-install: toolchain ## test make install, the archive, the Debian package, go install and an importing module
	@scripts/require git
	$(GO) mod download
	BFS_RMA_TEST_INSTALL=1 $(GOTEST) -count=1 -timeout=20m ./test/install
