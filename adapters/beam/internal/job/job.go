package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters"
	otaribeam "github.com/go-otari/otari/adapters/beam"
	"github.com/go-otari/otari/adapters/beam/internal/storage"
	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/atomicfile"
	"github.com/go-otari/otari/internal/cell"
	"github.com/go-otari/otari/internal/flags"
	"github.com/go-otari/otari/transform"
)

// Build returns the pipeline. It first looks at the files, so that most mistakes show
// before a cluster starts.
func (j *Job) Build(ctx context.Context) (*beam.Pipeline, error) {
	j.out, j.targetOut = strings.TrimSuffix(j.out, "/"), strings.TrimSuffix(j.targetOut, "/")
	if err := j.checkOutputs(ctx); err != nil {
		return nil, err
	}
	pipeline, s := beam.NewPipelineWithRoot()
	getModel := j.fitModel
	if j.model != "" {
		getModel = j.loadModel
	}
	model, options, err := getModel(ctx, s)
	if err != nil {
		return nil, err
	}
	side, apply := transform.SourceSide, otaribeam.Transform
	if j.inverse {
		side, apply = transform.TargetSide, otaribeam.InverseTransform
	} else if j.predict {
		side, apply = transform.TargetSide, otaribeam.Predict
	}
	branches := []branch{{"", j.in, j.out, options(side), apply}}
	if j.targetOut != "" {
		branches = append(branches, branch{targetBranch, j.target, j.targetOut, options(transform.TargetSide), otaribeam.TransformTarget})
	}
	for _, b := range branches {
		if err := b.add(ctx, s, model, j.features); err != nil {
			return nil, err
		}
	}
	return pipeline, nil
}

// Readers returns those of the job's local inputs.
func (j *Job) Readers() (r atomicfile.Readers) {
	for _, glob := range []string{j.in, j.source, j.target, j.model} {
		paths, _ := filepath.Glob(glob) // Build reports a bad one.
		for _, path := range paths {
			r.Add(path)
		}
	}
	return r
}

// targetBranch ends the names of the steps that --target-out adds.
const targetBranch = "-target"

// branch takes the files that match a glob through the model, into a folder.
type branch struct {
	suffix, glob, folder string
	options              files.ReadOptions
	apply                func(s beam.Scope, model, rows beam.PCollection) (mapped, rejects beam.PCollection)
}

func (b branch) add(ctx context.Context, s beam.Scope, model beam.PCollection, features []string) error {
	start, err := peek(ctx, b.glob, b.options)
	if err != nil {
		return err
	}
	missing := slices.DeleteFunc(slices.Clone(features), cell.NewColumns(start.Names()...).Has)
	if len(missing) > 0 {
		return fmt.Errorf("%s: column %s: %w", b.glob, cell.List(missing, 100), adapters.ErrNoColumn)
	}
	rows, unread, err := otaribeam.Read(s, "input"+b.suffix, b.glob, b.options)
	if err != nil {
		return err
	}
	mapped, unmapped := b.apply(s, model, rows)
	otaribeam.Write(s, "output"+b.suffix, b.folder, b.options.Header != files.NoHeader, mapped)
	otaribeam.WriteRejects(s, "rejects"+b.suffix, b.folder+"/rejected", beam.Flatten(s, unread, unmapped))
	return nil
}

// checkOutputs refuses to mix this run's files with others, or to replace an input.
func (j *Job) checkOutputs(ctx context.Context) error {
	err := cmp.Or(storage.CheckOutput(j.out), storage.CheckOutput(j.targetOut), storage.CheckOutput(j.saveModel))
	if err != nil {
		return err
	}
	globs := []string{j.out + "/*.csv", j.out + "/rejected/*.csv", j.out + "/rejected/fit/*.csv"}
	if j.targetOut != "" {
		globs = append(globs, j.targetOut+"/*.csv", j.targetOut+"/rejected/*.csv")
	}
	for _, glob := range globs {
		if found, err := storage.List(ctx, glob); err != nil {
			return err
		} else if len(found) > 0 {
			return fmt.Errorf("the output's folder already holds %s; empty it or name another", found[0])
		}
	}
	if j.saveModel == "" {
		return nil
	}
	found, err := storage.List(ctx, j.saveModel)
	if len(found) > 0 {
		return fmt.Errorf("%s exists; remove it or name another file for --save-model", found[0])
	}
	return err
}

// reading returns the options for reading rows of the source's domain, or of the target's.
type reading func(side transform.Side) files.ReadOptions

// loadModel returns the model, and how to read the rows to map.
func (j *Job) loadModel(ctx context.Context, s beam.Scope) (model beam.PCollection, options reading, err error) {
	err = storage.Read(ctx, j.model, func(r io.Reader) error {
		adapter, err := adapters.Load(r, transform.LoadOptions{})
		if err == nil && j.predict && adapter.Classes() == nil {
			err = errors.New("--predict needs a model that was fitted with --label, on classes")
		}
		if err == nil {
			source, target := adapter.Model().Samples()
			model, j.features = otaribeam.LoadModel(s, j.model), sharedFeatures(adapter.Features(), source, target)
			report, _ := adapter.Report() // It has been fitted.
			j.warnOfInverse(report)
			options = func(side transform.Side) files.ReadOptions { return j.read.ForModel(adapter, side) }
		}
		return err
	})
	return model, options, err
}

// fitModel is like loadModel. The first rows of the source decide which columns are numbers.
func (j *Job) fitModel(ctx context.Context, s beam.Scope) (model beam.PCollection, _ reading, err error) {
	config := j.fit.Config
	options := flags.ForSource(j.read.Options, config)
	start, err := peek(ctx, j.source, options)
	if err != nil {
		return model, nil, err
	}
	options = flags.ForTarget(options, config, start)
	targetStart, err := peek(ctx, j.target, options)
	if err != nil {
		return model, nil, err
	}
	config, j.features, err = withColumns(config, start, targetStart)
	if err != nil {
		return model, nil, err
	}
	options.Categories, options.NAValues = config.Categorical, config.NAValues
	if j.features != nil { // The other columns pass through as they are written.
		options.Numeric = slices.Concat(config.Features, []string{config.Weight, config.PerplexityColumn})
	}
	report := transform.Report{Refined: config.Label != "" && !config.Plain && !config.Regression, Regression: config.Regression, Map: config.Map, Space: config.Space}
	j.warnOfInverse(report)

	ofSource, ofTarget := j.sample, j.sample
	if ofSource.Label, ofTarget.Ignore = config.Label, flags.Unread(config); ofTarget.Ignore == nil {
		ofTarget.Label = config.Label
	}
	if config.Regression {
		ofSource.Label, ofTarget.Label = config.Domain, "" // Its labels are no classes, and a small domain must not be missed.
	}
	ofTarget.Label = cmp.Or(ofTarget.Label, config.Domain)
	source, badSource, sourceErr := sample(s, "source", j.source, options, ofSource)
	target, badTarget, targetErr := sample(s, "target", j.target, options, ofTarget)
	if err := errors.Join(sourceErr, targetErr); err != nil {
		return model, nil, err
	}
	model, unfitted, err := otaribeam.Fit(s, config, source, target)
	if err != nil {
		return model, nil, err
	}
	otaribeam.WriteRejects(s, "fit", j.out+"/rejected/fit", beam.Flatten(s, badSource, badTarget, unfitted))
	if j.saveModel != "" {
		otaribeam.SaveModel(s, j.saveModel, model)
	}
	return model, func(transform.Side) files.ReadOptions { return options }, nil
}

// withColumns returns the settings with the features and categories that two tables have, and the
// features that both do. A bad row is no error here, but leaves them as they are.
func withColumns(config adapters.Config, source, target dataframe.DataFrame) (adapters.Config, []string, error) {
	matrices, err := adapters.NewOTARIAdapter(config).Matrices(source, target)
	if fault := (*adapters.DataError)(nil); errors.As(err, &fault) && fault.Row >= 0 {
		return config, nil, nil
	}
	config.Features, config.Categorical, config.AutoCategorical = matrices.Features, slices.Sorted(maps.Keys(matrices.Levels)), false
	return config, sharedFeatures(matrices.Features, matrices.Source, matrices.Target), flags.Restate(err)
}

// sharedFeatures returns those that neither sample lacks, and which all rows to map must have.
func sharedFeatures(all []string, source, target transform.Sample) (shared []string) {
	for k, name := range all {
		if !slices.Contains(source.Lacking, k) && !slices.Contains(target.Lacking, k) {
			shared = append(shared, name)
		}
	}
	return shared
}

func (j *Job) warnOfInverse(report transform.Report) {
	if j.inverse {
		j.Warnings = flags.InverseWarnings(report)
	}
}

func sample(s beam.Scope, name, glob string, read files.ReadOptions, options otaribeam.SampleOptions) (rows, rejects beam.PCollection, err error) {
	s = s.Scope(name)
	if rows, rejects, err = otaribeam.Read(s, name, glob, read); err == nil {
		rows, err = otaribeam.Sample(s, options, rows)
	}
	return rows, rejects, err
}

// peek returns the first good rows of the files that match a glob.
func peek(ctx context.Context, glob string, options files.ReadOptions) (frame dataframe.DataFrame, err error) {
	paths, err := storage.List(ctx, glob)
	if err != nil {
		return frame, err
	}
	err = fmt.Errorf("no file with rows matches %s", glob)
	var rejected error
	options.Reject = func(fault *files.Error, _ string) { rejected = flags.Explain(fault) }
	for _, path := range slices.Sorted(slices.Values(slices.DeleteFunc(paths, storage.IsBookkeeping))) {
		failure := storage.Read(ctx, path, func(r io.Reader) error {
			reader, err := files.NewReader(r, options)
			if err == nil {
				frame, err = reader.Next(8192)
			}
			return flags.Explain(err)
		})
		if errors.Is(failure, io.EOF) {
			err = fmt.Errorf("%s has no good row: %w", path, rejected)
		} else if !errors.Is(failure, files.ErrNoRows) {
			return frame, failure
		}
	}
	return frame, err
}

// Counts are the rows of the files to map, and those rejected from a fit.
type Counts struct{ In, Out, Rejected, Unfitted int64 }

// Count sums a run's counters. Rows count as out or rejected once they are in a file.
func Count(result beam.PipelineResult) (c Counts) {
	// A job that was only submitted has no metrics, and Beam panics when it is asked for them.
	defer func() { _ = recover() }()
	totals := map[string]*int64{"otari.read.input": &c.In, "otari.write.output": &c.Out, "otari.write.rejects": &c.Rejected, "otari.write.fit": &c.Unfitted}
	for _, counter := range result.Metrics().AllMetrics().Counters() {
		if total := totals[strings.TrimSuffix(counter.Namespace(), targetBranch)]; total != nil && counter.Name() == "in" {
			*total += counter.Result()
		}
	}
	return c
}
