package ids_test

import (
	"bytes"
	"cmp"
	"flag"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bfs-rma/bfs-rma/internal/ids"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var integers = rapid.StringMatching(`[-+]?0{0,2}([0-9]{1,3}|[12]{15,22})(\.0{0,2})?`)

func TestNumericOrderIsThatOfTheValues(t *testing.T) {
	value := func(id string) *big.Int {
		n, _ := new(big.Int).SetString(strings.Split(id, ".")[0], 10)
		return n
	}
	rapid.Check(t, func(t *rapid.T) {
		all := rapid.SliceOfN(integers, 10, 10).Draw(t, "ids")
		for _, a := range all {
			for _, b := range all {
				want := cmp.Or(value(a).Cmp(value(b)), strings.Compare(a, b))
				if got := ids.Numeric.Compare([]byte(a), []byte(b)); got != want || !ids.IsInteger([]byte(a)) {
					t.Fatalf("%s against %s is %d, want %d", a, b, got, want)
				}
				if want < 0 && ids.Numeric.Key([]byte(a), 0) > ids.Numeric.Key([]byte(b), 0) {
					t.Fatalf("the key falls from %s to %s", a, b)
				}
			}
		}
	})
}

func TestTokensStandForTheirIDs(t *testing.T) {
	anyID := rapid.OneOf(integers, rapid.StringMatching(`[ab]{1,9}|214748364[789]`))
	rapid.Check(t, func(t *rapid.T) {
		var table ids.Table
		all := slices.Repeat(rapid.SliceOfN(anyID, 0, 120).Draw(t, "ids"), 20)
		distinct := map[string]bool{}
		var tokens []uint32
		for _, id := range all {
			tokens, distinct[id] = table.Append(tokens, []byte(id)), true
		}
		table.Settle(tokens)
		known := table.Len()
		table.Settle(table.Append(nil, []byte("forgotten")))
		table.Truncate(known)
		table.ToPlaces(tokens)
		for i, place := range tokens {
			if got := string(table.At(int(place))); got != all[i] {
				t.Fatalf("%q comes back as %q", all[i], got)
			}
		}
		if table.Len() != len(distinct) {
			t.Fatalf("the table has %d ids, want %d", table.Len(), len(distinct))
		}
	})
}

func TestCheck(t *testing.T) {
	longest := strings.Repeat("x", ids.MaxLength)
	for id, ok := range map[string]bool{"a\tb": true, "é": true, longest: true, longest + "x": false, "": false, "a\nb": false, "\xe9": false} {
		if err := ids.Check([]byte(id)); (err == nil) != ok {
			t.Errorf("%.20q: got %v", id, err)
		}
	}
}

func TestUsualSpelling(t *testing.T) {
	for name, want := range map[string]string{"\u00a0 a b \u200b": "a b", "a\u00a0b": "a b", "e\u0301": "é", "x²": "x²", "Ab": "Ab"} {
		if got := ids.UsualSpelling([]byte(name)); !bytes.Equal(got, []byte(want)) {
			t.Errorf("%+q: got %+q, want %+q", name, got, want)
		}
	}
}
