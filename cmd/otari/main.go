// Otari adapts one table of numbers to the distribution of another.
//
// Run "otari help" for its commands. It exits with 0 on success, 1 on failure, 2 for bad usage, and 3 if it has
// written its outputs and found something: drift, harm or rejected rows. After a signal it cleans up, and dies by that.
package main

import (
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
)

func main() {
	pages.Prepare()
	caught := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // As SIGHUP is under nohup.
			signal.Notify(caught, s)
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan int)
	go func() { ended <- run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr) }()
	select {
	case code := <-ended:
		os.Exit(code)
	case s := <-caught:
		cancel()
		select {
		case <-ended:
		case <-time.After(500 * time.Millisecond): // It is blocked on a pipe.
			atomicfile.Abandon()
			fmt.Fprintln(os.Stderr, "otari: interrupted")
		}
		die(s)
	}
}

// die ends the process by a signal. Only that tells a shell to end its loop too.
func die(s os.Signal) {
	signal.Reset(s)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
		time.Sleep(time.Second) // Another thread may get it.
	}
	os.Exit(128 + int(s.(syscall.Signal))) // Windows cannot send one.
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
	root.AddCommand(newAdaptCommand(), newAuditCommand(), newCheckCommand(), newEvaluateCommand(), newFitCommand(),
		newPredictCommand(), newSuggestCommand(), newTransformCommand(), newUpdateCommand())
	// cobra keeps a command for good once it has completions, so it gets them only when a shell asks.
	if slices.Contains(args, cobra.ShellCompRequestCmd) || slices.Contains(args, cobra.ShellCompNoDescRequestCmd) {
		registerCompletions(root)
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
	if errors.As(err, &finding{}) {
		return 3
	} else if errors.As(err, &failure{}) {
		return 1
	}
	root.PrintErrf("Run '%s --help' for usage.\n", cmd.CommandPath())
	return 2
}
