// Package install_test checks each way of installing. Most of them build the project anew, so only
// `make test-install` runs those.
package install_test

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

const (
	module   = "github.com/bfs-rma/bfs-rma"
	checkout = "../.."
)

func optIn(t *testing.T, tools ...string) {
	t.Helper()
	if os.Getenv("BFS_RMA_TEST_INSTALL") == "" {
		t.Skip("run make test-install")
	}
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("needs %s", tool)
		}
	}
}

// output runs cmd in dir. It must succeed.
func output(t *testing.T, dir string, cmd *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd, err, stdout, stderr.String())
	}
	return string(stdout)
}

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	return output(t, dir, exec.CommandContext(t.Context(), program, args...))
}

func onlyMatch(t *testing.T, pattern string) string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) != 1 {
		t.Fatalf("%s matches %q (%v), want one file", pattern, paths, err)
	}
	return paths[0]
}

// checkSearches has an installed command search a file on two ranks, away from the checkout.
func checkSearches(t *testing.T, command string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "edges.txt"), []byte("1 2\n1 3\n3 4\n5 6\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var got struct {
		Ranks    int
		Searches []struct {
			LevelSizes []int `json:"level_sizes"`
			Valid      bool
		}
	}
	text := output(t, dir, mpitest.Command(t, 2, command, "edges.txt", "--root", "1", "--validate", "--json"))
	err := json.Unmarshal([]byte(text), &got)
	if err != nil || got.Ranks != 2 || !got.Searches[0].Valid || !slices.Equal(got.Searches[0].LevelSizes, []int{1, 2, 1}) {
		t.Errorf("want a valid search on 2 ranks with levels of 1, 2 and 1 vertices, got %s (%v)", text, err)
	}
}

// checkPrefix looks at all that is installed under a prefix.
func checkPrefix(t *testing.T, prefix string) {
	t.Helper()
	checkSearches(t, filepath.Join(prefix, "bin/bfs-rma"))
	for _, file := range []string{"bash-completion/completions/bfs-rma", "zsh/*/_bfs-rma", "fish/*/bfs-rma.fish", "doc/bfs-rma/docs/commands.md"} {
		if text, err := os.ReadFile(onlyMatch(t, filepath.Join(prefix, "share", file))); !strings.Contains(string(text), "bfs-rma") {
			t.Errorf("%s does not speak of the command (%v)", file, err)
		}
	}
}

func TestMakeInstallAndUninstall(t *testing.T) {
	optIn(t)
	stage := filepath.Join(t.TempDir(), "with space")
	run(t, checkout, "make", "install", "DESTDIR="+stage, "PREFIX=/opt/graphs")
	checkPrefix(t, filepath.Join(stage, "opt/graphs"))

	run(t, checkout, "make", "uninstall", "DESTDIR="+stage, "PREFIX=/opt/graphs")
	err := filepath.WalkDir(stage, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Errorf("uninstall has left %s", path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestArchiveAndPackage(t *testing.T) {
	optIn(t, "dpkg-deb")
	dist, unpacked := t.TempDir(), t.TempDir()
	run(t, checkout, "make", "dist", "DIST="+dist)

	run(t, unpacked, "tar", "-xzf", onlyMatch(t, dist+"/*.tar.gz"))
	checkPrefix(t, onlyMatch(t, unpacked+"/bfs-rma-*"))

	deb := onlyMatch(t, dist+"/*.deb")
	run(t, unpacked, "dpkg-deb", "--extract", deb, "root")
	checkPrefix(t, filepath.Join(unpacked, "root/usr"))
	needed := map[string][]string{"Open MPI": {"libopenmpi", "openmpi-bin"}, "MPICH": {"libmpich", ", mpich"}}[mpi.Linked().Name]
	for _, name := range needed {
		if depends := run(t, dist, "dpkg-deb", "--field", deb, "Depends"); !strings.Contains(depends, name) {
			t.Errorf("the package depends on %s, which lacks %s", depends, name)
		}
	}
}

// publish makes a git repository of the checkout's files with a tag, and points Go to it for the module's path.
// The other modules come from this machine's module cache, which stays as it is, so nothing uses the network.
func publish(t *testing.T, tag string) {
	t.Helper()
	repository := t.TempDir()
	downloads := filepath.Join(strings.TrimSpace(run(t, ".", "go", "env", "GOMODCACHE")), "cache/download")
	for name, value := range map[string]string{
		"GIT_CONFIG_GLOBAL":  os.DevNull,
		"GIT_ALLOW_PROTOCOL": "file",
		"GIT_CONFIG_COUNT":   "1",
		"GIT_CONFIG_KEY_0":   "url.file://" + repository + ".insteadOf",
		"GIT_CONFIG_VALUE_0": "https://" + module,
		"GONOPROXY":          module,
		"GOPROXY":            "file://" + downloads,
		"GOSUMDB":            "off",
		"GOMODCACHE":         t.TempDir(),
		"GOFLAGS":            os.Getenv("GOFLAGS") + " -modcacherw -trimpath",
	} {
		t.Setenv(name, value)
	}
	run(t, repository, "git", "init", "--quiet")
	run(t, checkout, "git", "--git-dir", filepath.Join(repository, ".git"), "--work-tree", ".", "add", "--all")
	run(t, repository, "git", "-c", "user.name=test", "-c", "user.email=", "commit", "--quiet", "--message", "Publish")
	run(t, repository, "git", "tag", tag)
}

func TestFromGit(t *testing.T) {
	optIn(t, "git")
	publish(t, "v0.1.2")

	t.Run("go install", func(t *testing.T) {
		dir := t.TempDir()
		t.Setenv("GOBIN", dir)
		run(t, dir, "go", "install", module+"/cmd/bfs-rma@v0.1.2")
		checkSearches(t, filepath.Join(dir, "bfs-rma"))
		if got := run(t, dir, "./bfs-rma", "--version"); !strings.HasPrefix(got, "bfs-rma 0.1.2 (") {
			t.Errorf("--version prints %q, want the tag's version", got)
		}
	})

	t.Run("import", func(t *testing.T) {
		dir := copyImporter(t)
		run(t, dir, "go", "mod", "init", "importer")
		run(t, dir, "go", "get", module+"/bfs@v0.1.2")
		checkImporter(t, dir, "-mod=mod")
	})
}
