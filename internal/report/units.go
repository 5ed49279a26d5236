package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
)

// threeDigits writes a value with three significant digits, or with all those before the point.
func threeDigits(value float64) string {
	rounded := math.Abs(roundTo3(value))
	if rounded == 0 {
		return "0"
	}
	return strconv.FormatFloat(value, 'f', max(2-int(math.Floor(math.Log10(rounded))), 0), 64)
}

func roundTo3(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 3, 64), 64) // it reads what it has written
	return rounded
}

// measure writes a value with an SI prefix. It rounds first, so that 999.9 becomes 1.00 k.
func measure(value float64, unit string) string {
	scaled, prefix := humanize.ComputeSI(roundTo3(value))
	return threeDigits(scaled) + " " + prefix + unit
}

// duration writes a time, such as 2.31 ms.
func duration(value float64) string {
	if value >= 1 {
		return threeDigits(value) + " s"
	}
	return measure(value, "s")
}

// volume writes a size in powers of 1000, such as 41.0 kB.
func volume(value float64) string {
	if value < 999.5 {
		return fmt.Sprintf("%.0f B", value)
	}
	return measure(value, "B")
}

func teps(value float64) string { return measure(value, "TEPS") }

func times(ratio float64) string {
	if ratio > 0 && ratio < 1 {
		return strconv.FormatFloat(ratio, 'f', 1-int(math.Floor(math.Log10(ratio))), 64) + "×"
	}
	return threeDigits(ratio) + "×"
}

func percent(fraction float64) string {
	if fraction > 0 && fraction < 0.0995 {
		return fmt.Sprintf("%.1f%%", 100*fraction)
	}
	return fmt.Sprintf("%.0f%%", 100*fraction)
}

func count(value float64) string {
	if value < 1e4 {
		return humanize.Comma(int64(math.Round(value)))
	}
	return strings.ReplaceAll(measure(value, ""), " ", "")
}

// counted writes a number with its noun, whose plural takes an s.
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if strings.HasSuffix(noun, "ch") {
		noun += "e"
	}
	return humanize.Comma(int64(n)) + " " + noun + "s"
}

// terse drops the zeros that end a fraction, which a round number on an axis does not need.
func terse(text string) string {
	end := strings.IndexFunc(text+" ", func(r rune) bool { return r != '.' && r != ',' && (r < '0' || r > '9') })
	number := text[:end]
	if strings.Contains(number, ".") {
		number = strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	}
	return number + text[end:]
}
