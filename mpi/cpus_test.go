package mpi

import "testing"

func TestFairShare(t *testing.T) {
	set := func(cpus ...int) (s cpuSet) {
		for _, cpu := range cpus {
			s.add(cpu)
		}
		return s
	}
	three := set(0, 70, 1023)
	for name, c := range map[string]struct {
		ranks []cpuSet
		want  int
	}{
		"alone":                {[]cpuSet{three}, 3},
		"thirds":               {[]cpuSet{three, three, three}, 1},
		"crowded":              {[]cpuSet{three, three, three, three}, 0},
		"a socket each":        {[]cpuSet{set(0, 1), set(2, 3)}, 2},
		"partly with a second": {[]cpuSet{set(0, 1, 2, 3), set(2, 3)}, 3},
	} {
		if got := fairShare(c.ranks[0], c.ranks); got != c.want {
			t.Errorf("%s: the share is %d, want %d", name, got, c.want)
		}
	}
}
