package cli

import (
	"cmp"
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Origin says where a setting came from. A higher origin overrides a lower one.
type Origin int

// The origins of a setting.
const (
	FromDefault Origin = iota
	FromConfig
	FromEnvironment
	FromFlag
)

// Origin reports where the named flag got its value. A flag counts as Changed
// for every origin but the default.
func (a *App) Origin(flag string) Origin { return a.origins[flag] }

// Secret declares a setting that has no flag, so that it stays out of shell
// histories and process lists. Secret("x-token", &s) reads TAPDIP_X_TOKEN or
// the config key x-token. Call it while building the command tree.
func (a *App) Secret(key string, value *string) { a.secrets[key] = value }

func variableName(key string) string {
	return "TAPDIP_" + strings.ToUpper(strings.ReplaceAll(key, "-", "_"))
}

// applySettings fills the flags that were not given, and the secrets.
func (a *App) applySettings(cmd *cobra.Command) error {
	if !cmd.Flags().Changed("config") {
		a.config = os.Getenv(variableName("config"))
	}
	encoding := os.Getenv(variableName("encoding"))
	if f := cmd.Flags().Lookup("encoding"); f != nil && f.Changed {
		encoding = f.Value.String()
	}
	config, err := a.readConfig(a.knownKeys(cmd.Root()), encoding)
	if err != nil {
		return err
	}
	for key, value := range a.secrets {
		*value = cmp.Or(strings.TrimSpace(os.Getenv(variableName(key))), strings.Join(config[key], ""))
	}
	flags := cmd.Flags()
	flags.VisitAll(func(f *pflag.Flag) {
		variable := variableName(f.Name)
		switch {
		case !settable(f):
		case f.Changed:
			a.origins[f.Name] = FromFlag
		case os.Getenv(variable) != "":
			a.origins[f.Name] = FromEnvironment
			err = errors.Join(err, set(flags, f, variable, []string{os.Getenv(variable)}))
		case len(config[f.Name]) > 0:
			a.origins[f.Name] = FromConfig
			err = errors.Join(err, set(flags, f, a.config, config[f.Name]))
		}
	})
	return err
}

func settable(f *pflag.Flag) bool {
	return f.Name != "help" && f.Name != "version" && f.Name != "config"
}

// set gives a flag its values: one by one if it is repeatable, or else as one
// list with commas.
func set(flags *pflag.FlagSet, f *pflag.Flag, source string, values []string) error {
	if _, repeatable := f.Value.(pflag.SliceValue); !repeatable {
		values = []string{strings.Join(values, ",")}
	}
	for _, v := range values {
		if f.Value.Type() == "bool" {
			v = spellBool(v)
		}
		if err := flags.Set(f.Name, v); err != nil {
			return Usagef("%s: %w", source, err)
		}
	}
	return nil
}

func spellBool(s string) string {
	switch strings.ToLower(s) {
	case "yes", "on":
		return "true"
	case "no", "off":
		return "false"
	}
	return s
}

// knownKeys lists the settings of all of the program's commands, so that one
// file can serve them all.
func (a *App) knownKeys(root *cobra.Command) map[string]bool {
	known := map[string]bool{}
	for key := range a.secrets {
		known[key] = true
	}
	add := func(f *pflag.Flag) { known[f.Name] = settable(f) }
	for _, cmd := range tree(root) {
		cmd.Flags().VisitAll(add)
		cmd.PersistentFlags().VisitAll(add)
	}
	return known
}

// tree lists a command and all those under it.
func tree(root *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{root}
	for _, sub := range root.Commands() {
		all = append(all, tree(sub)...)
	}
	return all
}
