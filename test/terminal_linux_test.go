package test_test

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// onTerminal runs cmd with its output and its errors on a new terminal, and returns all that it wrote there.
func onTerminal(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer closeFile(t, screen)
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	device, err := os.OpenFile("/dev/pts/"+strconv.Itoa(number), os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip(err)
	}
	cmd.Stdout, cmd.Stderr, cmd.Env = device, device, append(cmd.Env, "TERM=xterm")
	err = cmd.Start()
	if closeFile(t, device); err != nil {
		t.Fatal(err)
	}
	shown, _ := io.ReadAll(screen) // Linux ends a terminal with an error.
	if err := cmd.Wait(); err != nil {
		t.Logf("%v: %v", cmd, err)
	}
	return string(shown)
}

func TestIDsStayTextOnATerminal(t *testing.T) {
	t.Parallel()
	const id, shown = "\u009b2J\u202e", `\u009b2J\u202e`
	dir := t.TempDir()
	graph, wrong := filepath.Join(dir, "\x1b[2J.csv"), filepath.Join(dir, "wrong.tsv")
	for path, text := range map[string]string{graph: "source,target\na," + id + "\nb," + id + "\n", wrong: "a\t0\n"} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, cmd := range []*exec.Cmd{
		command(t, 0, graph, "--roots", "3"),
		command(t, 0, graph, "--json"),
		command(t, 2, graph, "--output", "-"),
		command(t, 0, "info", graph),
		command(t, 0, "convert", graph, "-"),
		command(t, 0, "validate", graph, wrong),
	} {
		if got := onTerminal(t, cmd); !strings.Contains(got, shown) || strings.ContainsAny(got, "\x1b\u009b\u202e") {
			t.Errorf("%q shows %q, want the id only as %s", cmd.Args, got, shown)
		}
	}
	if got := succeed(t, 2, graph, "--output", "-"); !strings.Contains(got, id) {
		t.Errorf("a pipe gets %q, want the id as it is", got)
	}
}

// slowEdges is a stream of edges that lasts long enough for progress to be shown, however slowly the command starts.
func slowEdges() io.Reader {
	const pause = 400 * time.Millisecond
	stream, feed := io.Pipe()
	go func() {
		edges := bytes.Repeat([]byte("1000000 2000000\n"), 1<<19)
		_, _ = feed.Write(edges) // ends when the command has read most of it
		time.Sleep(pause)
		_, err := feed.Write(edges)
		feed.CloseWithError(err)
	}()
	return stream
}

func TestProgressOnlyOnATerminal(t *testing.T) {
	t.Parallel()
	ranks := 2
	if mpi.Linked().Name == "MPICH" {
		ranks = 0 // its launcher cannot pass on more standard input than a pipe holds
	}
	cmd := command(t, ranks, "-", "--undirected")
	cmd.Stdin = slowEdges()
	if got := onTerminal(t, cmd); !strings.Contains(got, "reading") || !strings.Contains(got, "\rGraph ") {
		t.Errorf("a terminal shows %q, want progress that is wiped before the summary", got)
	}
	cmd = command(t, 0, "-", "--undirected")
	cmd.Stdin = slowEdges()
	if got := complete(t, cmd); got.code != 0 || got.stderr != "" {
		t.Errorf("without a terminal: %+v, want nothing on standard error", got)
	}
}
