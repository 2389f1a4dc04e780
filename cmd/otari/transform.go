package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/app/flags"
	"github.com/go-otari/otari/transform"
)

type transformFlags struct {
	readFlags
	writeFlags
	model, in, out string
	inverse        bool
}

func newTransformCommand() *cobra.Command {
	var f transformFlags
	cmd := &cobra.Command{
		Use:   "transform --model FILE --in FILE --out FILE",
		Short: "Map rows with a saved model",
		Long: `Transform maps rows of the source's domain into the target's, or with --inverse the
other way. Each row is mapped by itself, so a table of any length takes the same memory.`,
		Example: `  otari transform --model lab.otari --in new-lab.csv --out adapted.csv
  otari transform --model lab.otari --inverse --in - --out - < field.csv`,
		Args: cobra.NoArgs,
		RunE: action(f.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.model, "model", "", "`file` that fit wrote, or - for standard input")
	flags.StringVar(&f.in, "in", "", "`file` of rows to map, or -")
	flags.StringVar(&f.out, "out", "", "`file` for the mapped rows, or - for standard output")
	flags.BoolVar(&f.inverse, "inverse", false, "map rows of the target's domain into the source's")
	f.readFlags.register(cmd)
	f.writeFlags.register(cmd)
	require(cmd, "model", "in", "out")
	return cmd
}

func (f *transformFlags) run(cmd *cobra.Command) error {
	if f.model == standardStream && f.in == standardStream {
		return usagef("only one of --model and --in can be standard input")
	}
	if err := f.check(cmd); err != nil {
		return err
	}
	if err := checkOutputs(cmd, []string{"model", "in"}, []string{"out"}); err != nil {
		return err
	}
	adapter, err := f.load(cmd)
	if err != nil {
		return err
	}
	in, err := openInput(cmd, f.in, f.ForModel(adapter, f.inverse))
	if err != nil {
		return err
	}
	return errors.Join(writeOutput(cmd, f.out, func(w io.Writer) error {
		writer := files.NewWriter(w, f.writeOptions(f.out, f.Options.Header))
		if err := f.stream(cmd, adapter, in, writer); err != nil {
			return err
		}
		return writer.Close()
	}), in.close())
}

func (f *transformFlags) load(cmd *cobra.Command) (*adapters.OTARIAdapter, error) {
	if f.model == standardStream {
		return adapters.Load(cmd.InOrStdin(), transform.LoadOptions{})
	}
	return adapters.LoadFile(f.model, transform.LoadOptions{})
}

func (f *transformFlags) stream(cmd *cobra.Command, adapter *adapters.OTARIAdapter, in *input, writer *files.Writer) error {
	apply, bar := adapter.TransformContext, newProgress(cmd)
	if f.inverse {
		apply = adapter.InverseTransformContext
	}
	defer bar.clear()
	batch := flags.BatchRows(len(adapter.Features()))
	for done := 0; ; done += in.frame.Nrow() {
		if err := in.next(batch); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		mapped, err := apply(cmd.Context(), in.frame)
		if data := (*adapters.DataError)(nil); errors.As(err, &data) {
			return in.explain(data)
		} else if err != nil {
			return err
		}
		if done == 0 {
			describeColumns(cmd, mapped.Names(), adapter.Features())
		}
		if err := writer.Write(mapped); err != nil {
			return err
		}
		bar.draw(fmt.Sprintf("%d rows mapped", done+mapped.Nrow()))
	}
}
