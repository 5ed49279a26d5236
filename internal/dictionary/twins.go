package dictionary

import (
	"bytes"

	"github.com/bfs-rma/bfs-rma/internal/ids"
)

// Twins finds two ids that spell the same integer, or that look the same. Each rank answers for its own range, with
// nil if it has none. It is collective.
func (d *Dictionary) Twins() (a, b []byte, err error) {
	switch {
	case d.starts == nil:
		return nil, nil, nil
	case d.order == ids.Bytewise:
		return d.twinNames()
	}
	for i := 1; i < d.mine.Len(); i++ {
		a, b = d.mine.At(i-1), d.mine.At(i)
		if (!ids.IsPlain(a) || !ids.IsPlain(b)) && ids.CompareValues(a, b) == 0 {
			return a, b, nil
		}
	}
	return nil, nil, nil
}

// twinNames looks up the usual spelling of each name that has another.
func (d *Dictionary) twinNames() (a, b []byte, err error) {
	var odd [][]byte
	var usual []string
	for i := range d.mine.Len() {
		name := d.mine.At(i)
		if spelling := ids.UsualSpelling(name); !bytes.Equal(spelling, name) {
			odd, usual = append(odd, name), append(usual, string(spelling))
		}
	}
	vertices, err := d.Vertices(usual)
	for i, vertex := range vertices {
		if vertex != Unknown {
			return []byte(usual[i]), odd[i], nil
		}
	}
	return nil, nil, err
}
