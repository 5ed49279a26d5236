package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/bfs-rma/bfs-rma/internal/process"
)

// quietStart is how long a step runs before it shows progress. Less makes short steps flicker.
const quietStart = 300 * time.Millisecond

// progress shows on the terminal how far a long step has come. Without a terminal, and on other ranks, it does nothing.
type progress struct {
	label   string
	bytes   bool // whether the counts are bytes, and so worth showing
	visible bool
	began   time.Time
	bar     *progressbar.ProgressBar // nil until the step has proved long
}

// startProgress begins a step. Call finish before anything else is printed.
func (j *job) startProgress(label string) *progress {
	visible := j.world.Rank() == 0 && os.Getenv("TERM") != "dumb" && process.ReachesTerminal(os.Stderr)
	return &progress{label: label, visible: visible, began: time.Now()}
}

// update takes a total of 0 where that is not known. A terminal that cannot be written to is no reason to fail.
func (p *progress) update(done, total int64) {
	if !p.visible || time.Since(p.began) < quietStart {
		return
	}
	if total <= 0 {
		total = -1
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetWidth(24),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowBytes(p.bytes),
			progressbar.OptionUseIECUnits(true),
			progressbar.OptionClearOnFinish(),
		)
	}
	_ = p.bar.Set64(done)
}

// fraction is update for a step that knows only what part of it is done.
func (p *progress) fraction(done float64) {
	const steps = 1000
	p.update(int64(done*steps), steps)
}

// finish wipes the progress off the terminal. Finishing twice does nothing.
func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	p.bar, p.visible = nil, false
}
