package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// choiceFlag defines a flag that takes the name of one of values. The help and the shell's completion list them.
func choiceFlag[T fmt.Stringer](cmd *cobra.Command, target *T, name, usage string, values ...T) {
	c := &choice[T]{target: target, values: values}
	for _, value := range values {
		c.names = append(c.names, value.String())
	}
	cmd.Flags().Var(c, name, usage+": "+oneOf(c.names))
	suggest(cmd, name, c.names...)
}

type choice[T fmt.Stringer] struct {
	target *T
	values []T
	names  []string
}

func (c *choice[T]) String() string { return (*c.target).String() }
func (c *choice[T]) Type() string   { return "NAME" }

func (c *choice[T]) Set(name string) error {
	i := slices.Index(c.names, strings.ToLower(name))
	if i < 0 {
		return errors.New("use " + oneOf(c.names))
	}
	*c.target = c.values[i]
	return nil
}

func oneOf(names []string) string {
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// suggest makes the shell complete a flag's value from values, and not from the names of files.
func suggest(cmd *cobra.Command, flag string, values ...string) {
	must(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

// countFlag defines a flag that takes a whole number from 1 to most. Without the flag, target keeps its value.
func countFlag(cmd *cobra.Command, target *int, name string, most int, usage string) {
	cmd.Flags().Var(&count{target, most}, name, usage)
	suggest(cmd, name)
}

type count struct {
	target *int
	most   int
}

func (c *count) String() string { return strconv.Itoa(*c.target) }
func (c *count) Type() string   { return "N" }

func (c *count) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > c.most {
		return fmt.Errorf("use a whole number from 1 to %d", c.most)
	}
	*c.target = n
	return nil
}

// pathFlag defines a flag that takes a file's name. It refuses an empty one, which an unset shell variable leaves.
func pathFlag(cmd *cobra.Command, target *string, name, usage string) {
	cmd.Flags().Var((*filePath)(target), name, usage)
}

type filePath string

func (p *filePath) String() string { return string(*p) }
func (p *filePath) Type() string   { return "FILE" }

func (p *filePath) Set(text string) error {
	if text == "" || strings.HasPrefix(text, "--") {
		return errors.New("the name of a file is missing")
	}
	*p = filePath(text)
	return nil
}

// timeLimit is a duration as a flag, in which a bare number counts seconds.
type timeLimit time.Duration

func (t *timeLimit) String() string {
	return strconv.FormatFloat(time.Duration(*t).Seconds(), 'g', -1, 64)
}
func (t *timeLimit) Type() string { return "TIME" }

func (t *timeLimit) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit < 0 {
		return errors.New("use a time such as 90s or 5m, or 0 for no limit")
	}
	*t = timeLimit(limit)
	return nil
}

// jsonFlag defines --json.
func jsonFlag(cmd *cobra.Command, target *bool) {
	cmd.Flags().BoolVar(target, "json", false, "print one JSON object instead of the table")
}
