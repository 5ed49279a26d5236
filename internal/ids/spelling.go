package ids

import (
	"bytes"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// UsualSpelling is a name without what the eye cannot tell: blanks around it, no-break spaces, and accents that are
// stored apart from their letters.
func UsualSpelling(name []byte) []byte {
	if name = lines.Trim(name); !slices.ContainsFunc(name, func(b byte) bool { return b >= 0x80 }) {
		return name
	}
	return norm.NFC.Bytes(bytes.ReplaceAll(name, []byte("\u00a0"), []byte(" ")))
}
