package parse

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/frames"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/source"
)

// head is the start of a text file, cut after a whole line.
type head struct {
	text      []byte
	whole     bool
	extension string
	opts      format.Options
}

// after is the start of the line that follows the one at offset.
func (h *head) after(offset int) int { return lines.After(h.text, lines.End(h.text, offset)) }

func (h *head) endsEarly(what string) error {
	if !h.whole {
		return ErrShortHead
	}
	return fmt.Errorf("is empty or truncated: it has no %s", what)
}

var byExtension = map[string]format.Format{
	".mtx": format.MatrixMarket, ".mm": format.MatrixMarket,
	".graph": format.METIS, ".mgraph": format.METIS, ".metis": format.METIS,
	".gr": format.DIMACS, ".col": format.DIMACS, ".clq": format.DIMACS, ".dimacs": format.DIMACS,
	".el": format.EdgeList, ".wel": format.EdgeList, ".edges": format.EdgeList, ".edgelist": format.EdgeList,
	".csv": format.EdgeList, ".tsv": format.EdgeList, ".e": format.EdgeList, ".v": format.EdgeList,
	".bfs": format.Binary, ".g500": format.Graph500,
}

// FormatOf is the format that the extension of a name stands for, or Auto.
func FormatOf(name string) format.Format { return byExtension[strings.ToLower(path.Ext(name))] }

// Recognize finds the layout of a file from its head and name. previous is the layout of the part before, or nil.
// The error is [ErrShortHead] if a longer head would help, and a [lines.Error] if a line is at fault.
func Recognize(f *source.File, opts format.Options, previous *Layout) (*Layout, error) {
	h := &head{text: f.Head, whole: f.Whole, extension: strings.ToLower(path.Ext(f.Name)), opts: opts}
	if !f.Whole {
		h.text = h.text[:lines.Whole(h.text)]
	}
	kind, err := h.format(f)
	if err != nil {
		return nil, err
	}
	if kind != format.EdgeList && hasTableOptions(opts) {
		return nil, fmt.Errorf("is read as %v, and --header, --separator and --columns are for edge lists: "+
			"leave them out, or add --format edgelist", kind)
	}
	switch kind {
	case format.Graph500, format.Graph500Wide:
		return &Layout{Format: kind}, nil
	case format.Binary:
		return binaryLayout(f.Head)
	case format.MatrixMarket:
		return h.matrixMarket()
	case format.DIMACS:
		return h.dimacs()
	case format.METIS:
		l, err := h.metis()
		if err == nil && opts.Format == format.Auto && FormatOf(f.Name) != kind {
			l.Notices = append(l.Notices, "was recognised as METIS from its content; --format edgelist reads it as an edge list")
		}
		return l, err
	default:
		return h.edgeList(previous)
	}
}

func hasTableOptions(o format.Options) bool {
	return o.Header != format.HeaderAuto || o.Separator != "" || o.Columns != ""
}

// format goes by the option, then by what only one format starts with, then by the name, then by the shape of the lines.
func (h *head) format(f *source.File) (format.Format, error) {
	given, named := h.opts.Format, FormatOf(f.Name)
	switch {
	case given > format.Binary:
		return 0, fmt.Errorf("cannot be read in format %v", given)
	case given == format.Binary, given == format.Auto && bytes.HasPrefix(f.Head, []byte(frames.Magic)):
		return format.Binary, nil
	case given == format.Graph500 && sniffGraph500(f.Head) == format.Graph500Wide:
		return format.Graph500Wide, nil
	case given == format.Graph500 || given == format.Graph500Wide:
		return given, nil
	case f.Binary:
		if found := sniffGraph500(f.Head); found != format.Auto && given == format.Auto && named != format.Binary {
			return found, nil
		}
		return 0, errors.New("is not text, nor a binary format that can be recognised: " +
			"use --format graph500 or graph500-wide for a Graph500 edge list, or --encoding for text")
	case given != format.Auto:
		return given, nil
	}
	if signed := h.signature(); signed != format.Auto {
		return signed, nil
	}
	if foreign.Match(h.text[:min(len(h.text), 512)]) {
		return 0, errors.New("looks like XML, HTML, JSON, GML, DOT, Pajek, gSpan or a Git LFS pointer, none of which is read: " +
			"export an edge list, or use --format edgelist if it is one")
	}
	switch {
	case named != format.Auto && named != format.Graph500:
		return named, nil
	case !hasTableOptions(h.opts) && h.looksLikeMETIS():
		return format.METIS, nil
	}
	return format.EdgeList, nil
}

// foreign matches the start of other graph formats, and of failed downloads, whose words would pass for names.
var foreign = regexp.MustCompile(`(?i)\A\s*(?:%.*\s*)*(<\?xml|<!doctype|<html|<graphml|<gexf|[\[{]\s*["\[{]|\*vertices|\*network|` +
	`(creator\s+".*\s*)?(version\s.*\s*)?graph\s*\[|(strict\s+)?(di)?graph\b.*\s*\{\s|t # \d|version https://git-lfs)`)

// signature looks for a Matrix Market banner or a DIMACS problem line near the first data.
func (h *head) signature() format.Format {
	const tolerated = 4 // lines of a title
	others := 0
	for _, line := range lines.All(h.text) {
		if _, ok := banner(line); ok {
			return format.MatrixMarket
		}
		if letter, _ := problemLine(line); letter != 0 {
			return format.DIMACS
		}
		word, _ := lines.Word(line)
		if !lines.StartsComment(word) && !slices.Contains([]string{"", "c", "C"}, string(word)) {
			if others++; others > tolerated {
				break
			}
		}
	}
	return format.Auto
}

func binaryLayout(data []byte) (*Layout, error) {
	h, err := frames.ReadHeader(data)
	l := &Layout{
		Format: format.Binary, Offset: frames.HeaderSize, Direction: Undirected, Frames: h,
		Numbered: true, Rows: h.Vertices, Columns: h.Vertices, FirstID: h.FirstID, Records: h.Tuples, Tuples: h.Tuples,
	}
	if h.Directed {
		l.Direction = Directed
	}
	return l, err
}
