package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/format"
)

func TestNamesAreParsedBack(t *testing.T) {
	for want := range format.Binary + 1 {
		if got, err := format.Parse(strings.ToUpper(want.String())); got != want || err != nil {
			t.Errorf("%v is parsed as %v, %v", want, got, err)
		}
	}
	if _, err := format.Parse("gml"); !strings.Contains(fmt.Sprint(err), "edgelist, mtx") {
		t.Errorf("an unknown name gives %v", err)
	}
}

func ExampleParse() {
	f, err := format.Parse("mtx")
	fmt.Println(f == format.MatrixMarket, err)
	// Output: true <nil>
}
