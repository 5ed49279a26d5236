package mpi

import (
	"net"
	"os"
	"slices"
	"strings"
)

// configureUCX sets options only for transports that will be in use. UCX warns of any other on standard output,
// where it would spoil a program's results, and has read its switch for that warning before Go starts.
func configureUCX(sharedMemoryFull bool) {
	transports := os.Getenv("UCX_TLS")
	if sharedMemoryFull && allowsTransport(transports, "posix", "mm", "sm", "shm") {
		setDefault("UCX_POSIX_DIR", os.TempDir())
	}
	acrossHosts := envInt("MPI_LOCALNRANKS") > 0 && envInt("MPI_LOCALNRANKS") < envInt("PMI_SIZE")
	if isMPICH && acrossHosts && allowsTransport(transports, "tcp") && allowsTCPDevice(os.Getenv("UCX_NET_DEVICES")) &&
		os.Getenv("UCX_TCP_RX_SEG_SIZE") == "" {
		// A put goes in pieces of 8 KiB, a system call each, although pieces of 64 KiB can be received.
		setDefault("UCX_TCP_TX_SEG_SIZE", "64k")
	}
}

// allowsTransport reports whether a value of UCX_TLS leaves in the transport that has those names.
func allowsTransport(setting string, names ...string) bool {
	list, excludes := strings.CutPrefix(setting, "^")
	named := slices.ContainsFunc(strings.Split(list, ","), func(name string) bool { return slices.Contains(names, name) })
	return setting == "" || setting == "all" || named != excludes
}

// allowsTCPDevice reports whether a value of UCX_NET_DEVICES leaves in one of this host's network interfaces.
func allowsTCPDevice(setting string) bool {
	return setting == "" || setting == "all" || slices.ContainsFunc(strings.Split(setting, ","), func(name string) bool {
		_, err := net.InterfaceByName(name)
		return err == nil
	})
}
