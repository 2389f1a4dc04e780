package main

import (
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

type transformFlags struct {
	readFlags
	writeFlags
	model, in, out    string
	target, targetOut string
	inverse           bool
	space             transform.Space
}

func newTransformCommand() *cobra.Command {
	var f transformFlags
	cmd := &cobra.Command{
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
		Args: cobra.NoArgs,
		RunE: action(f.run),
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&f.model, "model", "", "`file` that fit wrote, or - for standard input")
	set.StringVar(&f.in, "in", "", "`file` of rows to map, or -")
	set.StringVar(&f.out, "out", "", "`file` for the mapped rows, or - for standard output")
	set.BoolVar(&f.inverse, "inverse", false, "map rows of the target's domain into the source's")
	set.Func("space", "`units` of the output: data or model (default as at the fit)", func(name string) error { return f.space.UnmarshalText([]byte(name)) })
	set.StringVar(&f.target, "target", "", "`file` of rows from the target's domain, or -")
	set.StringVar(&f.targetOut, "target-out", "", "`file` for those rows in the units of mapped ones, or -")
	f.readFlags.register(cmd)
	f.writeFlags.register(cmd)
	require(cmd, "model")
	complete(cmd, map[string][]string{"space": {"data", "model"}})
	cmd.MarkFlagsOneRequired("in", "target")
	cmd.MarkFlagsRequiredTogether("in", "out")
	cmd.MarkFlagsRequiredTogether("target", "target-out")
	return cmd
}

func (f *transformFlags) run(cmd *cobra.Command) error {
	if err := checkStandardInput(cmd, "model", "in", "target"); err != nil {
		return err
	}
	if f.inverse && f.in == "" {
		say(cmd, "warning: --inverse applies to --in, and has no effect on --target")
	}
	if err := f.check(cmd); err != nil {
		return err
	}
	if err := f.checkNames(cmd, "out", "target-out"); err != nil {
		return err
	}
	if err := checkOutputs(cmd, []string{f.model, f.in, f.target}, []string{"out", "target-out"}); err != nil {
		return err
	}
	adapter, err := f.load(cmd)
	if err != nil {
		return err
	}
	report, _ := adapter.Report() // It has been fitted.
	c := conversion{f.readFlags, f.writeFlags, adapter, transform.SourceSide, plainly(adapter.TransformContext)}
	if f.inverse {
		c.side, c.apply = transform.TargetSide, plainly(adapter.InverseTransformContext)
		for _, warning := range flags.InverseWarnings(report) {
			say(cmd, "warning: %s", warning)
		}
	}
	if s := report.Shift; !f.inverse && f.out != "" && s != nil && (s.LabelOffset != 0 || s.LabelScale != 1) {
		sayLevel(cmd, s)
	}
	if f.out != "" {
		err = c.run(cmd, f.in, f.out)
	}
	if err == nil && f.targetOut != "" {
		c.side, c.apply = transform.TargetSide, plainly(adapter.TransformTargetContext)
		err = c.run(cmd, f.target, f.targetOut)
	}
	return err
}

func (f *transformFlags) load(cmd *cobra.Command) (*adapters.OTARIAdapter, error) {
	adapter, err := loadModel(cmd, f.model)
	if err != nil || !cmd.Flags().Changed("space") {
		return adapter, err
	}
	report, err := adapter.Report()
	if f.space == transform.ModelSpace && report.Scale == transform.NoScale {
		say(cmd, "warning: the model was fitted without scaling, so its space is that of the data; fit it with --space model")
	}
	return adapter.WithSpace(f.space), err
}
