// Package job builds the pipeline of otari-beam. It imports no runner.
package job

import (
	"errors"
	"flag"
	"fmt"
	"path"

	"github.com/spf13/pflag"

	otaribeam "github.com/go-otari/otari/adapters/beam"
	"github.com/go-otari/otari/internal/flags"
)

// Job holds the settings of a run.
type Job struct {
	// Warnings are set by Build.
	Warnings []string

	in, out, model            string
	source, target, saveModel string
	targetOut                 string
	inverse, predict          bool
	sample                    otaribeam.SampleOptions
	fit                       flags.Fit
	read                      flags.Read

	general, fitting pflag.FlagSet
	features         []string // of the model, once they are known
}

// Register adds the job's flags beside Beam's.
func (j *Job) Register(all *flag.FlagSet) {
	j.general.StringVar(&j.in, "in", "", "`glob` of the files to map (default the source, or with --inverse or --predict the target)")
	j.general.StringVar(&j.out, "out", "", "`folder` for the mapped rows; rejected ones go into its folder rejected")
	j.general.StringVar(&j.target, "target", "", "`glob` of the target's files, to fit on or for --target-out")
	j.general.StringVar(&j.targetOut, "target-out", "", "`folder` for the target's rows, in the units of the mapped ones")
	j.general.StringVar(&j.model, "model", "", "`file` that otari fit or --save-model wrote, in place of a fit")
	j.general.BoolVar(&j.inverse, "inverse", false, "map rows of the target's domain into the source's")
	j.general.BoolVar(&j.predict, "predict", false, "classify rows of the target's domain, in place of mapping any")
	j.read.Register(&j.general)
	j.fitting.StringVar(&j.source, "source", "", "`glob` of the source's files, to fit on")
	j.fitting.StringVar(&j.saveModel, "save-model", "", "`file` for the fitted model")
	j.fitting.IntVar(&j.sample.PerClass, "sample-per-class", 0, "least `rows` of each class in the sample (default 10)")
	j.fitting.Uint64Var(&j.sample.Seed, "seed", 0, "`number` that chooses the sample")
	j.fit.Register(&j.fitting)
	j.fitting.Lookup("sample").Usage = "`rows` of each side to fit on (default 10000)"
	for _, set := range []*pflag.FlagSet{&j.general, &j.fitting} {
		set.VisitAll(func(f *pflag.Flag) {
			define := all.Func
			if f.Value.Type() == "bool" {
				define = all.BoolFunc
			}
			define(f.Name, f.Usage, func(value string) error { return set.Set(f.Name, value) })
		})
	}
}

// Check finds the mistakes that need no files, and completes the settings.
func (j *Job) Check() (err error) {
	if j.model != "" {
		j.fitting.Visit(func(f *pflag.Flag) { err = fmt.Errorf("--%s is for a fit, which --model replaces", f.Name) })
	} else if j.in == "" && (j.inverse || j.predict) {
		j.in = j.target
	} else if j.in == "" {
		j.in = j.source
	}
	switch {
	case err != nil:
		return err
	case j.predict && j.inverse:
		return errors.New("give --predict or --inverse, not both")
	case j.predict && j.model == "" && j.fit.Config.Label == "":
		return errors.New("--predict needs --label")
	case j.model == "" && (j.source == "" || j.target == ""):
		return errors.New("give --model, or --source and --target; --help lists the flags")
	case j.model != "" && (j.target == "") != (j.targetOut == ""):
		return errors.New("--target is for a fit, which --model replaces, or for --target-out, which needs it")
	case j.targetOut != "" && path.Clean(j.targetOut) == path.Clean(j.out):
		return errors.New("--out and --target-out are the same folder")
	case j.in == "" || j.out == "":
		return errors.New("--out is required, and with --model so is --in")
	case j.sample.PerClass < 0:
		return errors.New("--sample-per-class cannot be negative")
	}
	err = errors.Join(j.read.Check(&j.general), j.fit.Check(&j.fitting, &j.read))
	if j.sample.Rows = j.fit.Config.Sample; err == nil && j.sample.Rows < 0 {
		return errors.New("--sample needs a number here, since one worker holds those rows")
	}
	return err
}
