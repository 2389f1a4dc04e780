// Otari adapts one table of numbers to the distribution of another.
//
// Run "otari help" for its commands. It exits with 0 on success, 2 for bad usage,
// 3 for a harmful verdict under --fail-if-harmful or for rows that check finds to have
// drifted, and 1 for any other failure, not converging included.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/pages"
	"github.com/go-otari/otari/otari"
)

func main() {
	pages.Prepare()
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // As it is under nohup.
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, func() {
		// The command stops by itself, unless it is blocked on a pipe.
		time.Sleep(500 * time.Millisecond)
		atomicfile.Abandon()
		fmt.Fprintln(os.Stderr, "otari: interrupted")
		os.Exit(1)
	})
	code := run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// version returns that of the module, which Go records when it builds.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// suggestFlag adds the nearest flag to an error about an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return fmt.Errorf("%w%s", err, cell.Suggest(unknown.GetSpecifiedName(), "--", names))
}

// usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// failure is an error of a command that was called correctly.
type failure struct{ error }

// isFinding reports whether an error is the answer that a command was asked for.
func isFinding(err error) bool { return errors.Is(err, errHarmful) || errors.As(err, &driftError{}) }

// action puts a command's outputs in place. It makes its errors failures, unless they are usage errors. Those
// that cobra finds itself are all about usage.
func action(do func(*cobra.Command) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, _ []string) error {
		var outputs atomicfile.Batch
		defer outputs.Discard()
		cmd.SetContext(context.WithValue(cmd.Context(), outputsKey{}, &outputs))
		err := do(cmd)
		if err == nil || isFinding(err) || errors.As(err, new(*otari.NotConvergedError)) { // The last leaves a report.
			err = cmp.Or(outputs.Commit(), err)
		}
		if err == nil || errors.As(err, &usageError{}) {
			return err
		}
		if errors.Is(err, context.Canceled) {
			err = errors.New("interrupted")
		}
		return failure{err}
	}
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) (exitCode int) {
	root := &cobra.Command{
		Use:           "otari",
		Short:         "Adapt a labeled table to another domain by optimal transport",
		Example:       "  otari adapt --source lab.csv --target field.csv --label species --auto --out adapted.csv",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE:          func(*cobra.Command, []string) error { return usagef("name a command, such as adapt") },
	}
	root.AddCommand(newAdaptCommand(), newAuditCommand(), newCheckCommand(), newEvaluateCommand(), newFitCommand(), newPredictCommand(),
		newSuggestCommand(), newTransformCommand(), newUpdateCommand())
	for _, cmd := range root.Commands() {
		cmd.SetUsageFunc(printUsage)
		if slices.Contains(args, cobra.ShellCompRequestCmd) || slices.Contains(args, cobra.ShellCompNoDescRequestCmd) {
			registerCompletions(cmd)
		}
	}
	root.PersistentFlags().BoolP("quiet", "q", false, "print errors only")
	root.SetFlagErrorFunc(suggestFlag)
	root.SetArgs(append([]string{}, args...)) // Nil would mean the process's.
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	root.PrintErrln("otari:", err)
	if failed := (failure{}); errors.As(err, &failed) {
		if isFinding(failed.error) {
			return 3
		}
		return 1
	}
	root.PrintErrf("Run '%s --help' for usage.\n", cmd.CommandPath())
	return 2
}
