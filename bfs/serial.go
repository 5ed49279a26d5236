package bfs

// serial is the textbook's search: take each vertex off a queue, and put its unvisited neighbours on.
// The frontier is the front of the queue, up to the end of the level.
type serial struct {
	*Searcher
	scratch []uint32
}

func (s *serial) expand() error {
	block, queue := s.graph.Out(), s.tree.frontier.Members()
	if s.opts.Deterministic {
		largestFirst(queue, block.Rows.Vertices)
	}
	for _, vertex := range queue {
		neighbors := block.Neighbors(int(vertex), &s.scratch)
		for _, neighbor := range neighbors {
			if !has(s.tree.visited, neighbor) {
				s.tree.adopt(neighbor, block.Rows.Vertices[vertex])
			}
		}
		s.workers[0].examined += int64(len(neighbors))
	}
	return nil
}
