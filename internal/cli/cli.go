// Package cli is the bfs-rma command, with a file for each of its subcommands.
//
// The command line is parsed before MPI starts, so help, the version and shell completion need no MPI.
// A subcommand's work then runs as a job on every rank.
package cli

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph/generate"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/process"
	"github.com/bfs-rma/bfs-rma/mpi"
)

const program = "bfs-rma"

// commands are in the order of the help.
func commands() []*cobra.Command {
	return []*cobra.Command{
		runCommand(),
		graph500Command(),
		compareCommand(),
		reportCommand(),
		validateCommand(),
		convertCommand(),
		infoCommand(),
		componentsCommand(),
		colorCommand(),
		pagerankCommand(),
		doctorCommand(),
	}
}

// Main runs the command line and exits.
func Main() {
	root, args := rootCommand(), os.Args[1:]
	rank, launched := process.LauncherRank()
	if rank != 0 {
		root.SetOut(io.Discard)
		root.SetErr(io.Discard)
	}
	root.SetArgs(joinPruneValue(root, args))
	err := checkCommandName(root, args)
	if err == nil {
		err = root.Execute()
	}
	if err == nil {
		os.Exit(0)
	}
	// A job does not return here, so the command line is at fault.
	if launched {
		// The launcher would kill the first process, perhaps before it has spoken, as soon as another one fails.
		mpi.Main(func(*mpi.Comm) error { return printableError(fault.Input(err)) })
	}
	exit(fault.Input(err))
}

// exit ends a process that has not started MPI.
func exit(err error) {
	if err != nil {
		say(err.Error())
	}
	os.Exit(fault.Code(err))
}

// rootCommand is run under the program's own name, with all commands below it.
func rootCommand() *cobra.Command {
	root := runCommand()
	root.Use = program + " [run] GRAPH"
	root.Long = "Breadth-first search and other graph kernels over MPI-3 one-sided windows.\n" +
		"Every command works alone, or on several ranks under mpirun.\n\n" + graphHelp
	root.Version = version()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SuggestionsMinimumDistance = 2
	root.SetVersionTemplate(fmt.Sprintf("%s %s (%s)\n", program, version(), mpi.Linked().Version))
	root.SetFlagErrorFunc(explainFlagError)
	setUpHelp(root)
	root.AddCommand(commands()...)
	addBuiltInCommands(root)
	return root
}

var bareWord = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9-]*$`)

// isStrayWord reports whether an argument is a plain word that names neither a command nor a file.
func isStrayWord(root *cobra.Command, word string) bool {
	found, _, _ := root.Find([]string{word})
	return found == root && bareWord.MatchString(word) && isMissing(word)
}

// checkCommandName keeps a mistyped command from being taken for the graph of the default one.
func checkCommandName(root *cobra.Command, args []string) error {
	if len(args) == 0 || !isStrayWord(root, args[0]) {
		return nil
	}
	return fmt.Errorf("%q is neither a command nor a file: %s", args[0], commandHint(root, args[0]))
}

func commandHint(root *cobra.Command, word string) string {
	if word == "version" {
		return "did you mean --version?"
	}
	if _, isGenerator, _ := generate.Parse(word + ":"); isGenerator {
		return "a generator needs its size: " + generators
	}
	if near := root.SuggestionsFor(word); len(near) > 0 {
		return "did you mean " + strings.Join(near, " or ") + "?"
	}
	return "see " + program + " --help"
}

// joinPruneValue lets --prune take its value after a space, as the other choices do, although it can stand alone.
func joinPruneValue(root *cobra.Command, args []string) []string {
	args = slices.Clone(args)
	for i := 0; i+1 < len(args) && args[i] != "--"; i++ {
		if next := args[i+1]; args[i] == "--prune" && (next == "true" || next == "false" || isStrayWord(root, next)) {
			args = slices.Replace(args, i, i+2, "--prune="+next)
		}
	}
	return args
}
