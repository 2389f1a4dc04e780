package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/transform"
)

func loadModel(cmd *cobra.Command, path string) (*adapters.OTARIAdapter, error) {
	if path == standardStream {
		return adapters.Load(cmd.InOrStdin(), transform.LoadOptions{})
	}
	return adapters.LoadFile(path, transform.LoadOptions{})
}

// checkStandardInput refuses to read it twice. It takes the names of flags.
func checkStandardInput(cmd *cobra.Command, inputs ...string) error {
	if len(rows.Where(inputs, func(name string) bool { return cmd.Flag(name).Value.String() == standardStream })) > 1 {
		last := len(inputs) - 1
		return usagef("only one of --%s and --%s can be standard input", strings.Join(inputs[:last], ", --"), inputs[last])
	}
	return nil
}

// conversion takes rows of one side through a saved model, a batch at a time.
type conversion struct {
	read    readFlags
	write   writeFlags
	adapter *adapters.OTARIAdapter
	side    transform.Side
	// apply returns what becomes of the rows in hand.
	apply func(context.Context, *input) (dataframe.DataFrame, error)
}

func plainly(mapping flags.Mapping) func(context.Context, *input) (dataframe.DataFrame, error) {
	return func(ctx context.Context, in *input) (dataframe.DataFrame, error) { return mapping(ctx, in.frame) }
}

// run streams one file into another.
func (c conversion) run(cmd *cobra.Command, from, to string) error {
	in, err := openInput(cmd, from, c.read.ForModel(c.adapter, c.side == transform.TargetSide))
	if err != nil {
		return err
	}
	return errors.Join(writeOutput(cmd, to, func(w io.Writer) error {
		writer := files.NewWriter(w, c.write.writeOptions(to, in))
		if err := c.stream(cmd, in, writer); err != nil {
			return err
		}
		return writer.Close()
	}), in.reader.Close())
}

func (c conversion) stream(cmd *cobra.Command, in *input, writer *files.Writer) error {
	bar := newProgress(cmd)
	defer bar.clear()
	var strays flags.StrayCounts
	batch := flags.BatchRows(len(c.adapter.Model().Axes()))
	for done := 0; ; done += in.frame.Nrow() {
		err := in.next(batch)
		if err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		result, err := c.apply(cmd.Context(), in)
		if err != nil {
			return in.explainRows(err)
		}
		if done == 0 {
			describeBatch(cmd, in.frame.Names(), c.adapter.Features())
		}
		if !quiet(cmd) {
			strays.Add(c.adapter, in.frame, c.side)
		}
		if err := writer.Write(result); err != nil {
			return err
		}
		bar.draw(fmt.Sprintf("%d rows done", done+result.Nrow()))
	}
	bar.clear()
	if warning := strays.Warning(c.adapter, c.side); warning != "" {
		say(cmd, "warning: %s: %s", in.name, warning)
	}
	return nil
}
