package mpi

import "testing"

func TestAllowPt2pt(t *testing.T) {
	const debian = "pml = ^ucx\nosc = ^ucx,pt2pt\n"
	for name, c := range map[string]struct {
		user, system, want string
		needed             bool
	}{
		"Debian's file":          {"", debian, "^ucx", true},
		"a comment of the user":  {"# osc = sm\nosc_base_verbose = 1\n", debian, "^ucx", true},
		"the user's choice":      {"osc=ucx\n", debian, "", false},
		"the site's choice":      {"", debian + "osc = ucx,pt2pt\n", "", false},
		"only pt2pt is excluded": {"", "osc = ^pt2pt", "", true},
		"pt2pt is not excluded":  {"", "osc = ^rdma", "", false},
		"no file":                {"", "", "", false},
	} {
		if got, needed := allowPt2pt(c.user, c.system); got != c.want || needed != c.needed {
			t.Errorf("%s: got %q, %v; want %q, %v", name, got, needed, c.want, c.needed)
		}
	}
}
