package ids

import (
	"bytes"
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// FirstEntry divides the tokens, which stand for ids in 32 bits while a file is read. A natural number below it stands
// for itself; any other id is FirstEntry plus its place in a [Table].
const FirstEntry = 1 << 31

// Table numbers distinct ids in the order in which it meets them. The zero value is empty.
// One goroutine uses it at a time.
type Table struct {
	List
	slots []slot // open addressing; a power of two, at most three quarters full

	// The ids that Append has yet to look up, their keys, and where their tokens belong.
	waiting   List
	keys      []uint64
	positions []int
	warmed    uint32 // keeps the loads of warm from being optimised away
}

// batch is how many lookups wait for memory together. Their cache lines must fit a core's first cache.
const batch = 128

type slot struct {
	key   uint64
	place uint32 // from 1, so that 0 marks a free slot
}

// A key is a natural number's value, or a short id's bytes, or else a hash. Only a hash needs the text compared.
const (
	shortKey  = 1 << 62
	hashedKey = 1 << 63
)

var seed = maphash.MakeSeed()

func keyOf(id []byte) uint64 {
	if value, ok := Natural(id); ok {
		return uint64(value)
	}
	if len(id) > 7 {
		return maphash.Bytes(seed, id) | hashedKey
	}
	key := uint64(len(id))
	for _, b := range id {
		key = key<<8 | uint64(b)
	}
	return key | shortKey
}

// Append appends the token of id. It may be a blank until the next call of Settle.
func (t *Table) Append(tokens []uint32, id []byte) []uint32 {
	key := keyOf(id)
	if key < FirstEntry {
		return append(tokens, uint32(key))
	}
	if len(t.keys) == batch {
		t.Settle(tokens)
	}
	t.waiting.Add(id)
	t.keys, t.positions = append(t.keys, key), append(t.positions, len(tokens))
	return append(tokens, 0)
}

// Settle fills in the blanks that Append has left in tokens.
func (t *Table) Settle(tokens []uint32) {
	t.warm(t.keys)
	for i, key := range t.keys {
		tokens[t.positions[i]] = FirstEntry + t.place(key, t.waiting.At(i))
	}
	t.waiting.truncate(0)
	t.keys, t.positions = t.keys[:0], t.positions[:0]
}

// warm loads what the lookups of keys will need, in loops so short that the cache misses overlap.
func (t *Table) warm(keys []uint64) {
	if len(t.slots) == 0 {
		return
	}
	var sum uint32
	for _, key := range keys {
		sum += t.slots[t.home(key)].place
	}
	var found [batch]int // places in the list, and then in its text
	n := 0
	for _, key := range keys {
		if key < hashedKey {
			continue
		}
		i := t.home(key)
		for t.slots[i].key != key && t.slots[i].place != 0 {
			i = (i + 1) & (len(t.slots) - 1)
		}
		if t.slots[i].place != 0 {
			found[n], n = int(t.slots[i].place-1), n+1
		}
	}
	for i, place := range found[:n] {
		found[i] = t.start(place)
	}
	for _, start := range found[:n] {
		sum += uint32(t.text[start])
	}
	t.warmed = sum
}

// Full reports whether another id might not get a token.
func (t *Table) Full() bool { return t.Len() >= FirstEntry-2*batch }

// ToPlaces turns each token into the place of its id in the list, to which it adds the numbers that stood for themselves.
func (t *Table) ToPlaces(tokens []uint32) {
	var keys [batch]uint64
	for some := range slices.Chunk(tokens, batch) {
		n := 0
		for _, token := range some {
			keys[n], n = uint64(token), n+1-int(token/FirstEntry)
		}
		t.warm(keys[:n])
		for i, token := range some {
			some[i] = t.placeOfToken(token)
		}
	}
}

func (t *Table) placeOfToken(token uint32) uint32 {
	if token >= FirstEntry {
		return token - FirstEntry
	}
	if len(t.slots) > 0 {
		if s := t.find(uint64(token), nil); s.place != 0 {
			return s.place - 1
		}
	}
	var digits [10]byte
	return t.place(uint64(token), strconv.AppendUint(digits[:0], uint64(token), 10))
}

func (t *Table) place(key uint64, id []byte) uint32 {
	if 4*t.Len() >= 3*len(t.slots) {
		t.rebuild(max(2*len(t.slots), 64))
	}
	s := t.find(key, id)
	if s.place == 0 {
		t.Add(id)
		*s = slot{key, uint32(t.Len())}
	}
	return s.place - 1
}

// find is the slot that holds id, or the free one where it belongs.
func (t *Table) find(key uint64, id []byte) *slot {
	for i := t.home(key); ; i = (i + 1) & (len(t.slots) - 1) {
		s := &t.slots[i]
		if s.place == 0 || s.key == key && (key < hashedKey || bytes.Equal(t.At(int(s.place-1)), id)) {
			return s
		}
	}
}

func (t *Table) home(key uint64) int {
	hi, lo := bits.Mul64(key^0xD6E8FEB86659FD93, 0x9E3779B97F4A7C15)
	return int((hi^lo)*0x9E3779B97F4A7C15>>32) & (len(t.slots) - 1)
}

// rebuild makes new slots for the ids in the list.
func (t *Table) rebuild(slots int) {
	hugemem.Release(t.slots)
	t.slots = hugemem.Make[slot](slots)
	for i := range t.Len() {
		key := keyOf(t.At(i))
		*t.find(key, t.At(i)) = slot{key, uint32(i + 1)}
	}
}

// Truncate forgets all but the first n ids.
func (t *Table) Truncate(n int) {
	t.truncate(n)
	t.rebuild(len(t.slots))
}

// Bytes is the memory that the table holds.
func (t *Table) Bytes() int64 { return int64(cap(t.text) + 8*cap(t.ends) + 16*len(t.slots)) }
