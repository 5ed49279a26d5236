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

func TestWhatUCXWillUse(t *testing.T) {
	for setting, want := range map[string]bool{"": true, "all": true, "self,tcp": true, "^ib": true, "rc,sm": false, "^ud,tcp": false} {
		if got := allowsTransport(setting, "tcp"); got != want {
			t.Errorf("UCX_TLS=%s allows tcp: got %v", setting, got)
		}
	}
	for setting, want := range map[string]bool{"": true, "mlx5_0:1,lo": true, "mlx5_0:1": false} {
		if got := allowsTCPDevice(setting); got != want {
			t.Errorf("UCX_NET_DEVICES=%s allows TCP: got %v", setting, got)
		}
	}
}
