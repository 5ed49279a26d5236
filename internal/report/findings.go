package report

import "fmt"

// findings are the sentences that a reader would otherwise work out from the table.
func (c *Comparison) findings() []string {
	var found []string
	for _, sentence := range []string{c.winner(), c.leanest(), c.ladder()} {
		if sentence != "" {
			found = append(found, sentence)
		}
	}
	return found
}

func (c *Comparison) winner() string {
	first, second := c.fastest(OneSided), c.fastest(TwoSided)
	if first == nil || second == nil || c.Ranks == 1 {
		return ""
	}
	if second.Seconds < first.Seconds {
		first, second = second, first
	}
	verdict := map[Kind]string{OneSided: "One-sided wins", TwoSided: "Two-sided wins"}[first.Kind]
	if c.searches() == 1 || c.Oversubscribed || first.Spread.Q3 >= second.Spread.Q1 {
		verdict = "No clear winner"
	}
	return fmt.Sprintf("%s: %s is %s as fast as %s, the fastest %s variant.",
		verdict, first.Name, times(second.Seconds/first.Seconds), second.Name, second.Kind)
}

func (c *Comparison) leanest() string {
	baseline := c.named(c.Baseline)
	least := baseline
	for i := range c.Variants {
		if v := &c.Variants[i]; v.Kind != Serial && v.BytesSent < least.BytesSent {
			least = v
		}
	}
	if least == baseline {
		return ""
	}
	return fmt.Sprintf("Fewest bytes: %s moves %s of what %s does.", least.Name, byteShare(least, baseline), baseline.Name)
}

func (c *Comparison) ladder() string {
	plain, compressed, pruned := c.named(LiuBaseline), c.named(LiuCompressed), c.named(LiuPruned)
	if plain == nil || compressed == nil || pruned == nil || plain.BytesSent == 0 {
		return ""
	}
	return fmt.Sprintf("Against %s, compressing sends %s of the bytes at %s the speed, and pruning too sends %s at %s.",
		plain.Name, byteShare(compressed, plain), times(plain.Seconds/compressed.Seconds),
		byteShare(pruned, plain), times(plain.Seconds/pruned.Seconds))
}

func byteShare(v, of *Variant) string { return percent(float64(v.BytesSent) / float64(of.BytesSent)) }

// cautions say when the times mean less than they seem to.
func (c *Comparison) cautions() []string {
	var cautions []string
	if c.Ranks == 1 {
		cautions = append(cautions, "One rank does not communicate: start the command with mpirun to compare ways of communicating.")
	}
	if c.Oversubscribed {
		cautions = append(cautions, "There were more threads than CPUs: the bytes hold, but the times mostly measure the scheduler.")
	}
	return cautions
}
