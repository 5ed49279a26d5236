package cli

import (
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	generators = "kron:SCALE, uniform:SCALE, grid:WxH, path:N or dense:N:DENSITY"
	graphHelp  = "GRAPH is a file, several files that are its parts, - for standard input, or a generator:\n" + generators + "."
)

const (
	helpWidth = 100
	// sectionKey is the annotation that holds the heading under which the help lists a flag.
	sectionKey = "section"
)

// The flags of the default command are left to its own page.
const usageTemplate = `Usage:
{{- if .Runnable}}
  {{.UseLine}}{{end}}
{{- if .HasAvailableSubCommands}}
  {{.CommandPath}} COMMAND …

Commands:{{range .Commands}}{{if .IsAvailableCommand}}
  {{rpad .Name .NamePadding}} {{.Short}}{{end}}{{end}}{{end}}
{{- if .HasExample}}

Examples:
{{.Example}}{{end}}
{{if .HasParent}}{{flagSections .}}{{else}}
"{{.Name}} COMMAND --help" lists a command's flags, and "{{.Name}} --version" names the version and the MPI.
{{end}}`

func setUpHelp(root *cobra.Command) {
	cobra.EnableCommandSorting = false
	cobra.AddTemplateFunc("flagSections", flagSections)
	root.SetUsageTemplate(usageTemplate)
}

// addBuiltInCommands adds Cobra's help and completion, which by themselves would answer a wrong argument with success.
func addBuiltInCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Args = func(_ *cobra.Command, args []string) error {
		if found, _, _ := root.Find(args); found == root && len(args) > 0 {
			return fmt.Errorf("%q is not a command: %s", args[0], commandHint(root, args[0]))
		}
		return nil
	}
	completion, _, _ := root.Find([]string{"completion"})
	completion.Short, completion.Args = "Print a shell's completion script", cobra.ArbitraryArgs
	completion.RunE = func(_ *cobra.Command, args []string) error {
		const shells = "use bash, zsh, fish or powershell"
		if len(args) == 0 {
			return errors.New("the shell is missing: " + shells)
		}
		return fmt.Errorf("there is no completion for %q: %s", args[0], shells)
	}
}

// section lists the named flags under a heading of their own in the help.
func section(cmd *cobra.Command, heading string, names ...string) {
	for _, name := range names {
		must(cmd.Flags().SetAnnotation(name, sectionKey, []string{heading}))
	}
}

// flagSections describes a command's flags in the order of their definition, those without a heading first.
func flagSections(cmd *cobra.Command) string {
	const general = "Flags"
	headings, sets := []string{general}, map[string]*pflag.FlagSet{}
	cmd.Flags().SortFlags = false
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		heading := general
		if given := f.Annotations[sectionKey]; given != nil {
			heading = given[0]
		}
		if !slices.Contains(headings, heading) {
			headings = append(headings, heading)
		}
		if sets[heading] == nil {
			sets[heading] = &pflag.FlagSet{}
		}
		shown := *f
		if f.Value.Type() == "bool" { // hidden from pflag, which would add [=true|false] to each
			shown.Value, shown.NoOptDefVal = struct{ pflag.Value }{f.Value}, ""
		}
		sets[heading].AddFlag(&shown)
	})
	var text strings.Builder
	for _, heading := range headings {
		if set := sets[heading]; set != nil {
			fmt.Fprintf(&text, "\n%s:\n%s", heading, set.FlagUsagesWrapped(helpWidth))
		}
	}
	return text.String()
}

// explainFlagError adds to the refusal of an unknown flag the flags that may have been meant.
func explainFlagError(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	word := unknown.GetSpecifiedName()
	if oneDash := unknown.GetSpecifiedShortnames(); oneDash != "" {
		word, _, _ = strings.Cut(oneDash, "=")
	}
	// Cobra suggests only commands, so the flags pose as such.
	flags := &cobra.Command{SuggestionsMinimumDistance: min(2, len(word)/2)}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		flags.AddCommand(&cobra.Command{Use: f.Name, Run: func(*cobra.Command, []string) {}})
	})
	if near := flags.SuggestionsFor(word); len(near) > 0 {
		return fmt.Errorf("%w: did you mean --%s?", err, strings.Join(near, " or --"))
	}
	return fmt.Errorf("%w: see %s --help", err, helpPath(cmd))
}

// helpPath is the command whose help lists cmd's flags.
func helpPath(cmd *cobra.Command) string {
	if !cmd.HasParent() {
		return program + " run"
	}
	return cmd.CommandPath()
}

// operands requires the named arguments. The first may be repeated if its name is GRAPH, as a graph may have parts.
func operands(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) == 0 && !cmd.HasParent() && cmd.Flags().NFlag() == 0:
			return fmt.Errorf("nothing to do: try %[1]s kron:16, or see %[1]s --help", program)
		case len(args) < len(names):
			return fmt.Errorf("%s is missing: see %s --help", names[len(args)], helpPath(cmd))
		case len(args) > len(names) && (len(names) == 0 || names[0] != "GRAPH"):
			return fmt.Errorf("unexpected argument %q: see %s --help", args[len(names)], helpPath(cmd))
		}
		return nil
	}
}

// version is the module's version, which Go takes from the git tag or commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "0.0.0-unknown"
}

// must is for mistakes in the definition of a command, which any start of the program shows.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
