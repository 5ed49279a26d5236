package test_test

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestScripts runs testdata/*.txtar. Beside testscript's own commands, a script has
//
//	bfs-rma [-n RANKS] ARGS     run the command, which must succeed; without -n there is no launcher
//	fails CODE [-n RANKS] ARGS  the same, but it must exit with CODE and one error, and for 2 with no output
//	input FILE                  give FILE, or stdout, to the next of those through a pipe
//
// and the condition [graphs], which says that $GRAPHS, the folder of public graphs, is there.
func TestScripts(t *testing.T) {
	t.Parallel()
	binary(t)
	graphs, present := graphsDir()
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GRAPHS", graphs)
			env.Values[scriptKey{}] = &script{tb: env.T().(testing.TB)}
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "graphs" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return present, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"bfs-rma": scriptCommand(func(s *script, ts *testscript.TestScript, args []string) { s.run(ts, 0, args) }),
			"fails":   scriptCommand(func(s *script, ts *testscript.TestScript, args []string) { s.run(ts, number(ts, args[0]), args[1:]) }),
			"input": scriptCommand(func(s *script, ts *testscript.TestScript, args []string) {
				s.stdin = strings.NewReader(ts.ReadFile(args[0]))
			}),
		},
	})
}

type scriptKey struct{}

// script is what one script keeps between its commands.
type script struct {
	tb    testing.TB
	stdin io.Reader
}

func scriptCommand(do func(*script, *testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated {
			ts.Fatalf("use fails, with the exit code, in place of !")
		}
		do(ts.Value(scriptKey{}).(*script), ts, args)
	}
}

func number(ts *testscript.TestScript, text string) int {
	n, err := strconv.Atoi(text)
	ts.Check(err)
	return n
}

func (s *script) run(ts *testscript.TestScript, code int, args []string) {
	ranks := 0
	if len(args) > 1 && args[0] == "-n" {
		ranks, args = number(ts, args[1]), args[2:]
	}
	cmd := command(s.tb, ranks, args...)
	cmd.Dir, cmd.Stdin, s.stdin = ts.MkAbs("."), s.stdin, nil
	got := complete(s.tb, cmd)
	fmt.Fprint(ts.Stdout(), got.stdout)
	fmt.Fprint(ts.Stderr(), got.stderr)
	switch errors := errorLines(got.stderr); {
	case got.code != code:
		ts.Fatalf("exit code %d, want %d", got.code, code)
	case code != 0 && len(errors) != 1:
		ts.Fatalf("%d error messages, want 1", len(errors))
	case code == 2 && got.stdout != "":
		ts.Fatalf("there is output beside the refusal")
	}
}

// errorLines leaves out notices, and whatever the launcher adds.
func errorLines(stderr string) (lines []string) {
	for line := range strings.Lines(stderr) {
		if strings.HasPrefix(line, "bfs-rma: ") && !strings.HasPrefix(line, "bfs-rma: note: ") {
			lines = append(lines, line)
		}
	}
	return lines
}
