package compress

import (
	"fmt"
	"slices"
	"strings"
)

// Codec names a wire format.
type Codec uint8

// The codecs. Auto is the zero value.
const (
	Auto    Codec = iota // raw bits or Rice-coded gaps, chosen for each part of each message
	None                 // the ⌈bits/8⌉ raw bytes
	RLE                  // the lengths of the runs of clear and set bits, as varints
	WAH                  // 64-bit words, each 63 literal bits or a run of uniform groups of 63
	Concise              // WAH in which a run may start with one odd bit
	List                 // the gaps between the set bits, as varints
	S2                   // the raw bytes as an S2 block
	Zstd                 // the raw bytes as a Zstandard frame
)

var codecNames = []string{
	Auto: "auto", None: "none", RLE: "rle", WAH: "wah", Concise: "concise", List: "list", S2: "s2", Zstd: "zstd",
}

// String returns the name that [ParseCodec] takes.
func (c Codec) String() string {
	if int(c) >= len(codecNames) {
		return fmt.Sprintf("Codec(%d)", uint8(c))
	}
	return codecNames[c]
}

// ParseCodec returns the codec with the given lower-case name.
func ParseCodec(name string) (Codec, error) {
	i := slices.Index(codecNames, name)
	if i < 0 {
		return Auto, fmt.Errorf("unknown codec %q: choose one of %s", name, strings.Join(codecNames, ", "))
	}
	return Codec(i), nil
}
