package probe

import "slices"

// Walker follows short rows in a single pass, where [Sift] and the passes after it would cost more than they overlap.
// The first len(Via) columns are own, and the others are other ranks'.
type Walker struct {
	Offsets []int64
	Targets []uint32
	// Visited has the own columns that are known, and Seen the others.
	Visited, Seen []uint64
	// Via gets, for each new own column, the row that it was found in plus one.
	Via []uint32
}

// Walk marks the new columns of the rows. It appends the own ones to fresh, whose members are all visited, and an arc
// to each other one to found. It also returns the number of entries in the rows.
func (w *Walker) Walk(fresh []uint32, found []Arc, rows []uint32) ([]uint32, []Arc, int64) {
	fresh, found = slices.Grow(fresh, len(w.Via)-len(fresh)), slices.Grow(found, 64*len(w.Seen)-len(w.Via))
	own, others, examined := w.walk(fresh[len(fresh):cap(fresh)], found[len(found):cap(found)], rows)
	return fresh[:len(fresh)+own], found[:len(found)+others], examined
}

func (w *Walker) walkGo(fresh []uint32, found []Arc, rows []uint32) (own, others int, examined int64) {
	for _, row := range rows {
		list := w.Targets[w.Offsets[row]:w.Offsets[row+1]]
		examined += int64(len(list))
		for _, column := range list {
			switch word, bit := column/64, uint64(1)<<(column%64); {
			case int(column) < len(w.Via):
				if w.Visited[word]&bit == 0 {
					w.Visited[word] |= bit
					fresh[own], w.Via[column] = column, row+1
					own++
				}
			case w.Seen[word]&bit == 0:
				w.Seen[word] |= bit
				found[others] = Arc{To: column, From: row}
				others++
			}
		}
	}
	return own, others, examined
}
