// Command tables writes the tables of the projection into its page, from counts that compare has saved.
//
//	tables [-alpha SECONDS] [-beta SECONDS] PAGE.md CALIBRATION.json CHECK.json...
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/google/renameio/v2"

	"github.com/bfs-rma/bfs-rma/internal/projection"
)

// Both have 2^20 vertices for each rank. The first is the largest job of Liu (2020).
var jobs = []projection.Job{{Scale: 29, Ranks: 512}, {Scale: 36, Ranks: 65536}}

func main() {
	log.SetFlags(0)
	alpha := flag.Float64("alpha", 2e-6, "the seconds that a message takes to start")
	beta := flag.Float64("beta", 1e-9, "the seconds that a rank takes to send a byte")
	flag.Parse()
	if flag.NArg() < 3 || *alpha <= 0 || *beta <= 0 {
		log.Fatal("usage: tables [-alpha SECONDS] [-beta SECONDS] PAGE.md CALIBRATION.json CHECK.json..., with times above 0")
	}
	if err := update(flag.Arg(0), flag.Args()[1:], *alpha, *beta); err != nil {
		log.Fatal(err)
	}
}

func update(path string, files []string, alpha, beta float64) error {
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	counts := make([]projection.Counted, len(files))
	for i, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		if err := json.Unmarshal(text, &counts[i]); err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	models, err := projection.Calibrate(counts[0])
	if err != nil {
		return fmt.Errorf("%s: %w", files[0], err)
	}
	check, checkErr := projection.CheckTable(models, counts[1:])
	projected, projectionErr := projection.TimeTable(models, jobs, alpha, beta)
	if err := errors.Join(checkErr, projectionErr); err != nil {
		return err
	}
	text := string(page)
	for name, content := range map[string]string{
		"projection": fmt.Sprintf("Projected with α = %s, β = %s a byte.\n\n%s", humanize.SI(alpha, "s"), humanize.SI(beta, "s"), projected),
		"check":      fmt.Sprintf("Factors from %d ranks on %s.\n\n%s", counts[0].Ranks, counts[0].Graph, check),
	} {
		open, end := "<!-- "+name+" -->\n", "<!-- /"+name+" -->"
		before, rest, _ := strings.Cut(text, open)
		_, after, found := strings.Cut(rest, end)
		if !found {
			return fmt.Errorf("%s has no place for the %s, which ends with %s", path, name, end)
		}
		text = before + open + content + "\n" + end + after
	}
	return renameio.WriteFile(path, []byte(text), 0o644)
}
