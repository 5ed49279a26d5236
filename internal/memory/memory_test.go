package memory

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bfs-rma/bfs-rma/internal/fault"
)

func system(pathsAndContents ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for i := 0; i < len(pathsAndContents); i += 2 {
		files[pathsAndContents[i]] = &fstest.MapFile{Data: []byte(pathsAndContents[i+1])}
	}
	return files
}

func TestAvailable(t *testing.T) {
	if got := available(system("proc/meminfo", "MemTotal: 9 kB\nMemAvailable:   5 kB\n")); got != 5<<10 {
		t.Errorf("got %v bytes", got)
	}
	if got := available(system()); !math.IsInf(got, 1) {
		t.Errorf("a system that tells nothing has %v bytes", got)
	}
}

func TestGroupLimit(t *testing.T) {
	for want, files := range map[string]fstest.MapFS{
		"/job 100": system("proc/self/cgroup", "0::/job/step/task\n",
			"sys/fs/cgroup/job/memory.max", "100\n", "sys/fs/cgroup/job/step/memory.max", "200\n", "sys/fs/cgroup/job/step/task/memory.max", "max\n"),
		"/old 300": system("proc/self/cgroup", "5:cpu:/other\n4:memory:/old\n", "sys/fs/cgroup/memory/old/memory.limit_in_bytes", "300\n"),
		"/ 400":    system("proc/self/cgroup", "0::/\n", "sys/fs/cgroup/memory.max", "400\n"),
		" +Inf":    system(),
	} {
		if group, limit := groupLimit(files); fmt.Sprint(group, " ", limit) != want {
			t.Errorf("got %q and %v, want %q", group, limit, want)
		}
	}
}

func TestCheckSaysWhatIsNeeded(t *testing.T) {
	const has = 20 << 30
	if err := Check("kron:26", ForSparse(1<<26, 16<<26), has); err != nil {
		t.Error(err)
	}
	for unit, needs := range map[string]float64{"TiB": ForSparse(1<<40, 16<<40), "EiB": ForMatrix(1<<48, math.MaxInt64, 0.5)} {
		err := Check("it", needs, has)
		if fault.Code(err) != fault.BadInput || !strings.Contains(err.Error(), unit+" of memory, and this job has 20 GiB") {
			t.Errorf("%g bytes give the error %v", needs, err)
		}
	}
}
