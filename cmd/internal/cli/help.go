package cli

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	groupAnnotation = "tapdip-group"
	commonGroup     = "Every command"
	helpWidth       = 100
)

// Group lists the named flags under a title in --help, in the order given.
// Groups appear in the order in which their first flags were defined.
func Group(flags *pflag.FlagSet, title string, names ...string) {
	flags.SortFlags = false
	for i, name := range names {
		if err := flags.SetAnnotation(name, groupAnnotation, []string{title, strconv.Itoa(i)}); err != nil {
			panic(err) // a misspelt name in our own source
		}
	}
}

func placeOf(f *pflag.Flag) (title string, rank int) {
	if g := f.Annotations[groupAnnotation]; g != nil {
		rank, _ = strconv.Atoi(g[1])
		return g[0], rank
	}
	if f.Name == "help" || f.Name == "version" {
		return commonGroup, 100
	}
	return "Flags", 0
}

func printUsage(cmd *cobra.Command) error {
	w := cmd.OutOrStdout()
	fmt.Fprintln(w, "Usage:")
	if cmd.Runnable() {
		fmt.Fprintf(w, "  %s\n", cmd.UseLine())
	}
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(w, "  %s COMMAND [flags]\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(w, "  %-10s %s\n", sub.Name(), sub.Short)
			}
		}
	}
	if cmd.HasExample() {
		fmt.Fprintf(w, "\nExamples:\n%s\n", cmd.Example)
	}

	var titles []string
	groups := map[string][]*pflag.Flag{}
	cmd.Flags().AddFlagSet(cmd.InheritedFlags())
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		title, _ := placeOf(f)
		if groups[title] == nil && title != commonGroup {
			titles = append(titles, title)
		}
		groups[title] = append(groups[title], f)
	})
	for _, title := range append(titles, commonGroup) {
		slices.SortStableFunc(groups[title], func(a, b *pflag.Flag) int {
			_, i := placeOf(a)
			_, j := placeOf(b)
			return i - j
		})
		set := pflag.NewFlagSet(title, pflag.ContinueOnError)
		set.SortFlags = false
		for _, f := range groups[title] {
			set.AddFlag(f)
		}
		fmt.Fprintf(w, "\n%s:\n%s", title, set.FlagUsagesWrapped(helpWidth))
	}
	_, err := fmt.Fprintln(w, "\nA flag that is not given is read from TAPDIP_<FLAG_NAME>, then from the --config file.")
	return err
}
