package load

import (
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/internal/source"
)

// LDBC Graphalytics keeps a graph in three files: NAME.e has the edges, NAME.v all vertices, NAME.properties the direction.
const (
	edgesExtension      = ".e"
	verticesExtension   = ".v"
	propertiesExtension = ".properties"
)

// properties is what NAME.properties declares. A number that it does not give is 0.
type properties struct {
	Path            string
	Direction       parse.Direction
	Vertices, Edges int64
}

// splitName takes NAME.e.gz apart.
func splitName(path string) (stem, extension, compression string) {
	path, compression = source.SplitCompression(path)
	extension = filepath.Ext(path)
	return strings.TrimSuffix(path, extension), extension, compression
}

// addCompanions completes LDBC's sets of files, whichever of them were named. Lists of vertices come last.
func (l *loader) addCompanions(named []*part) ([]*part, error) {
	if l.opts.File.Format != format.Auto && l.opts.File.Format != format.EdgeList {
		return named, nil
	}
	var parts, vertexLists []*part
	var stems []string
	for _, p := range named {
		stem, extension, _ := splitName(p.path)
		if !slices.Contains([]string{edgesExtension, verticesExtension, propertiesExtension}, extension) {
			parts = append(parts, p)
			continue
		}
		if slices.Contains(stems, stem) {
			continue
		}
		stems = append(stems, stem)
		edges, vertices, err := l.completeSet(p)
		if err != nil {
			return nil, err
		}
		if parts = append(parts, edges); vertices != nil {
			vertices.vertexList, vertexLists = true, append(vertexLists, vertices)
		}
	}
	return append(parts, vertexLists...), nil
}

// completeSet finds the set that p is one of, and reads its properties. vertices may be nil.
func (l *loader) completeSet(p *part) (edges, vertices *part, err error) {
	if edges, err = l.beside(p, edgesExtension); err != nil {
		return nil, nil, err
	}
	if edges == nil {
		return nil, nil, p.errorf("has no %s file of edges beside it", edgesExtension)
	}
	if vertices, err = l.beside(p, verticesExtension); err != nil {
		return nil, nil, err
	}
	file, err := l.beside(p, propertiesExtension)
	if err != nil || file == nil {
		return edges, vertices, err
	}
	declared, err := share(l.comm, file.lead, func() (properties, error) { return readProperties(file) })
	l.properties, l.files = append(l.properties, declared), append(l.files, file.path)
	return edges, vertices, err
}

// beside is the file like p with another extension, compressed or not, or nil.
func (l *loader) beside(p *part, extension string) (*part, error) {
	stem, _, compression := splitName(p.path)
	for _, suffix := range []string{compression, "", ".gz", ".zst", ".bz2"} {
		if other, err := l.find(stem + extension + suffix); err != nil || other.found {
			return other, err
		}
	}
	return nil, nil
}

func readProperties(p *part) (properties, error) {
	declared := properties{Path: p.path}
	f, err := source.Open(p.path, "")
	if err != nil {
		return declared, p.errorf("%w", err)
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f.Content(0), lines.MaxLength))
	if err != nil {
		return declared, p.errorf("%w", err)
	}
	for at, line := range lines.All(text) {
		key, value, _ := strings.Cut(strings.ToLower(string(line)), "=")
		switch key, value = strings.TrimSpace(key), strings.TrimSpace(value); {
		case !strings.HasPrefix(key, "graph."):
		case strings.HasSuffix(key, ".directed"):
			var directed bool
			if directed, err = strconv.ParseBool(value); directed {
				declared.Direction |= parse.Directed
			} else {
				declared.Direction |= parse.Undirected
			}
		case strings.HasSuffix(key, ".meta.vertices"):
			declared.Vertices, err = strconv.ParseInt(value, 10, 64)
		case strings.HasSuffix(key, ".meta.edges"):
			declared.Edges, err = strconv.ParseInt(value, 10, 64)
		}
		if err != nil {
			return declared, fault.Inputf("%s:%d: the value in %s cannot be read", p.path, 1+lines.Count(text[:at]), lines.Show(line))
		}
	}
	return declared, nil
}

// checkSet compares a graph that is one LDBC set with its list of vertices and its properties.
func (l *loader) checkSet(vertices int64) error {
	edges, list := l.parts[0], l.parts[len(l.parts)-1]
	if len(l.parts) > 1 && !l.parts[1].vertexList {
		return nil
	}
	if listed := list.tally[parse.Records]; list.vertexList && listed < vertices {
		return list.errorf("is truncated or belongs to another graph: it lists %d vertices, and with those of %s there are %d",
			listed, edges.label(), vertices)
	}
	for _, declared := range l.properties {
		switch found := edges.tally[parse.Records]; {
		case found < declared.Edges:
			return edges.errorf("is truncated: %s declares %d edges, and it has %d", declared.Path, declared.Edges, found)
		case vertices < declared.Vertices && list.vertexList:
			return list.errorf("is truncated: %s declares %d vertices, and it has %d", declared.Path, declared.Vertices, vertices)
		case vertices < declared.Vertices:
			l.noticef("%s: has no %s file beside it, so %d vertices without an edge are left out",
				edges.label(), verticesExtension, declared.Vertices-vertices)
		}
	}
	return nil
}
