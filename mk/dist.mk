DIST ?= dist

# A Debian package must name a maintainer. Whoever builds it can say who, in Debian's usual variables.
MAINTAINER ?= $(strip $(or $(DEBFULLNAME),bfs-rma) $(if $(DEBEMAIL),<$(DEBEMAIL)>))

# The version is read from the built command, so only recipes may use these.
PACKAGE = $(notdir $(BIN))
VERSION = $(word 2,$(shell '$(BIN)' --version))
ARCHIVE = $(PACKAGE)-$(VERSION)-$(shell $(GO) env GOOS)-$(shell $(GO) env GOARCH)

.PHONY: dist dist-archive dist-deb

dist: dist-archive $(if $(shell command -v dpkg-deb),dist-deb) ## write a release archive and, on Debian, a package into dist/

dist-archive: build
	@rm -rf '$(DIST)/$(ARCHIVE)'
	@$(call install-into,$(DIST)/$(ARCHIVE),site-functions)
	tar -C '$(DIST)' --owner=0 --group=0 -czf '$(DIST)/$(ARCHIVE).tar.gz' '$(ARCHIVE)'
	@rm -rf '$(DIST)/$(ARCHIVE)'

# dpkg-shlibdeps names the packages of the libraries, MPI's among them. The launcher's package is added to those.
dist-deb: export DEB_MAINTAINER = $(MAINTAINER)
dist-deb: build
	@scripts/require dpkg-dev
	@rm -rf '$(DIST)/deb' && umask 022 && mkdir -p '$(DIST)/deb/debian' '$(DIST)/deb/root/DEBIAN'
	@$(call install-into,$(DIST)/deb/root/usr,vendor-completions)
	@set -e; cd '$(DIST)/deb'; : >debian/control; \
	libraries=$$(dpkg-shlibdeps -O root/usr/bin/bfs-rma); launcher='$(filter-out %-dev,$(MPI_PACKAGES))'; \
	printf '%s\n' >root/DEBIAN/control \
		'Package: $(PACKAGE)' \
		'Version: $(subst -,~,$(VERSION))' \
		"Architecture: $$(dpkg --print-architecture)" \
		"Maintainer: $$DEB_MAINTAINER" \
		"Installed-Size: $$(du -sk root/usr | cut -f1)" \
		"Depends: $${libraries#*=}$${launcher:+, $$launcher}" \
		$(if $(filter-out bfs-rma,$(PACKAGE)),'Provides: bfs-rma' 'Conflicts: bfs-rma') \
		'Section: science' \
		'Priority: optional' \
		'Description: distributed breadth-first search over MPI-3 one-sided windows' \
		' Searches graph files and generated graphs on one machine or many, runs the' \
		' Graph500 benchmark, and compares one-sided with two-sided communication.'
	dpkg-deb --root-owner-group --build '$(DIST)/deb/root' '$(DIST)'
	@rm -rf '$(DIST)/deb'
