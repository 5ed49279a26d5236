//go:build !amd64 || purego

package generate

import "github.com/bfs-rma/bfs-rma/graph/edgelist"

func (k *kron) fill(dst []edgelist.Edge, s stream) { k.fillGo(dst, s) }
