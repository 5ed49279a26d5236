package parse

import (
	"bytes"
	"regexp"

	"github.com/bfs-rma/bfs-rma/internal/lines"
)

var (
	snapDirection = regexp.MustCompile(`(?i)^#\s*((?:un)?directed)\b[^:]*\b(graph|network)\b`)
	snapEdges     = regexp.MustCompile(`(?i)^#\s*nodes:\s*\d+,?\s+edges:\s*(\d+)`)
	konectKind    = regexp.MustCompile(`(?i)^%\s*(sym|asym|bip)(\s|$)`)
)

// readComments takes what SNAP's and KONECT's leading comments declare, and returns those comments.
func (h *head) readComments(l *Layout) (comments []row, err error) {
	const longestTitle = 512
	konect := -1
	for at, line := range lines.All(h.text) {
		if line = lines.Trim(line); len(line) == 0 {
			continue
		}
		if !lines.StartsComment(line) {
			if len(comments) > 0 || at > longestTitle {
				break
			}
			continue // A title may stand above the comments.
		}
		if m := snapDirection.FindSubmatch(line); m != nil && l.Direction == 0 {
			l.Direction = directionOf(m[1])
		} else if m := snapEdges.FindSubmatch(line); m != nil {
			l.Records, _ = number(m[1])
		} else if m := konectKind.FindSubmatch(line); m != nil && len(comments) == 0 {
			konect, l.Direction, l.Bipartite = at, Undirected, bytes.EqualFold(m[1], []byte("bip"))
			if bytes.EqualFold(m[1], []byte("asym")) {
				l.Direction = Directed
			}
			err = l.setKonectSize(at, nil)
		} else if size := counts(line[1:]); konect >= 0 && len(comments) == 1 && len(size) > 0 {
			err = l.setKonectSize(at, size)
		}
		if err != nil {
			return nil, err
		}
		comments = append(comments, row{offset: at, next: h.after(at), line: line})
	}
	l.Tuples = l.Records
	return comments, nil
}

// setKonectSize takes the line "EDGES LEFT RIGHT". The sides of a bipartite graph are numbered even without it.
func (l *Layout) setKonectSize(at int, size []int64) error {
	if len(size) > 0 {
		l.Records = size[0]
	}
	switch {
	case len(size) == 3 && l.Bipartite:
		return l.setSize(at, size[1], size[2])
	case len(size) == 3:
		return l.setSize(at, max(size[1], size[2]), max(size[1], size[2]))
	case l.Bipartite:
		return l.setSize(at, 0, 0)
	}
	return nil
}
