package main

import (
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

type transformFlags struct {
	batchFlags
	in, out           string
	target, targetOut string
	inverse           bool
	space             transform.Space
}

func newTransformCommand() *cobra.Command {
	var f transformFlags
	cmd := newCommand(&f, &cobra.Command{
		Use:   "transform --model FILE --in FILE --out FILE",
		Short: "Map rows with a saved model",
		Long: `Transform maps rows of the source's domain into the target's, or with --inverse the
other way. After a fit with --label, that corrects rows for a model that cannot be
retrained, by the least change that serves. Each row is mapped by itself, so a
table of any length takes the same memory.

With --target and --target-out it puts rows of the target's domain into the units of
mapped ones, for a classifier that was trained in the model's space.`,
		Example: `  otari transform --model lab.otari --in new-lab.csv --out adapted.csv
  otari transform --model lab.otari --inverse --in - --out - < field.csv
  otari transform --model lab.otari --space model --target new-field.csv --target-out test.csv`,
	})
	f.register(cmd)
	fileFlag(cmd, &f.in, "in", reads, "`file` of rows to map, or -")
	fileFlag(cmd, &f.out, "out", writesTable, "`file` for the mapped rows, or - for standard output")
	cmd.Flags().BoolVar(&f.inverse, "inverse", false, "map rows of the target's domain into the source's")
	cmd.Flags().Func("space", "`units` of the output: data or model (default as at the fit)", func(name string) error {
		return f.space.UnmarshalText([]byte(name))
	})
	fileFlag(cmd, &f.target, "target", reads, "`file` of rows from the target's domain, or -")
	fileFlag(cmd, &f.targetOut, "target-out", writesTable, "`file` for those rows in the units of mapped ones, or -")
	registerOutput(cmd)
	cmd.MarkFlagsOneRequired("in", "target")
	cmd.MarkFlagsRequiredTogether("in", "out")
	cmd.MarkFlagsRequiredTogether("target", "target-out")
	return cmd
}

func (f *transformFlags) run(s *session) error {
	if f.inverse && f.in == "" {
		s.say("warning: --inverse applies to --in, and has no effect on --target")
	}
	adapter, err := f.load(s)
	if err != nil {
		return err
	}
	if s.Flag("space").Changed {
		adapter = adapter.WithSpace(f.space)
	}
	report, _ := adapter.Report() // It has been fitted.
	if f.space == transform.ModelSpace && report.Scale == transform.NoScale {
		s.say("warning: the model was fitted without scaling, so its space is that of the data; " +
			"fit it with --space model")
	}
	var all []*conversion
	add := func(from, to string, side transform.Side, apply flags.Mapping) {
		all = append(all, &conversion{adapter: adapter, side: side, from: from, to: to, apply: mapping(apply)})
	}
	if f.out != "" && f.inverse {
		add(f.in, f.out, transform.TargetSide, adapter.InverseTransformContext)
		for _, warning := range flags.InverseWarnings(report) {
			s.say("warning: %s", warning)
		}
	} else if f.out != "" {
		add(f.in, f.out, transform.SourceSide, adapter.TransformContext)
		describeLevel(s, report)
	}
	if f.targetOut != "" {
		add(f.target, f.targetOut, transform.TargetSide, adapter.TransformTargetContext)
	}
	return f.convert(s, all...)
}
