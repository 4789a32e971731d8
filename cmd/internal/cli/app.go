// Package cli holds what crawl, analyze and solve share: where settings come
// from, where results and messages go, and what the exit status means.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit statuses.
const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
)

// maxThreads is far above any real machine; each thread holds scratch memory.
const maxThreads = 4096

// version is set by release builds through the linker.
var version string

// App is one run of a command. Its settings are filled in before the
// command's RunE is called.
type App struct {
	Stdout, Stderr io.Writer

	JSON    bool   // --json
	Quiet   bool   // --quiet
	Threads int    // --threads; at least 1
	Seed    uint64 // --rng-seed

	name    string
	config  string
	secrets map[string]*string
	origins map[string]Origin
	started bool // the settings were accepted, so later errors are failures

	flagNames FlagNames

	mu      sync.Mutex // guards Stderr and current
	current *progress
}

// Builder makes a program's command tree. It must not set PersistentPreRunE.
type Builder func(*App) *cobra.Command

// Main runs the program on the process's arguments and exits. The first
// interrupt cancels the command's context; a second one ends the process.
func Main(build Builder) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(Run(ctx, build, os.Args[1:], os.Stdout, os.Stderr))
}

// Run runs the program on args and returns its exit status.
func Run(ctx context.Context, build Builder, args []string, stdout, stderr io.Writer) int {
	a := &App{Stdout: stdout, Stderr: stderr, secrets: map[string]*string{}, origins: map[string]Origin{}}
	a.NameFlags(readingFlags)
	root := build(a)
	a.name = root.Name()
	for _, cmd := range tree(root) {
		cmd.Version = Version()
	}
	root.SetVersionTemplate(a.name + " version {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.CompletionOptions.DisableDefaultCmd = true
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.SetUsageFunc(printUsage)
	root.PersistentPreRunE = a.prepare
	a.addCommonFlags(root)

	cmd, err := root.ExecuteContextC(ctx)
	a.EndProgress()
	return a.exitStatus(ctx, cmd, err)
}

func (a *App) addCommonFlags(root *cobra.Command) {
	f := root.PersistentFlags()
	f.BoolVar(&a.JSON, "json", false, "print the result as one JSON value")
	f.BoolVar(&a.Quiet, "quiet", false, "show no progress")
	f.IntVar(&a.Threads, "threads", 0, "threads to use, `N`; never changes a result (default all)")
	f.Uint64Var(&a.Seed, "rng-seed", 1, "number `N` that decides all randomness")
	f.StringVar(&a.config, "config", "", "YAML or TOML `FILE` of settings, named like the flags")
	Group(f, commonGroup, "json", "quiet", "threads", "rng-seed", "config")
}

func (a *App) prepare(cmd *cobra.Command, _ []string) error {
	if err := a.applySettings(cmd); err != nil {
		return err
	}
	if a.Threads < 0 || a.Threads > maxThreads {
		return Usagef("--threads must be from 1 to %d, or 0 for all cores, not %d", maxThreads, a.Threads)
	}
	if a.Threads == 0 {
		a.Threads = runtime.GOMAXPROCS(0)
	}
	// Cobra checks these only after this hook, when they would count as failures.
	if err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()); err != nil {
		return err
	}
	a.started = true
	return nil
}

func (a *App) exitStatus(ctx context.Context, cmd *cobra.Command, err error) int {
	var usage *usageError
	switch {
	case err == nil:
		return exitDone
	case ctx.Err() != nil && errors.Is(err, context.Canceled):
		a.line("interrupted")
		return exitFailed
	case errors.As(err, &usage) || !a.started:
		a.line(fmt.Sprintf("error: %v\nRun '%s --help' for usage.", err, cmd.CommandPath()))
		return exitUsage
	default:
		a.line("error: " + err.Error())
		return exitFailed
	}
}

// Version is the version of the running program.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
