package columns

import (
	"slices"

	"github.com/go-otari/otari/internal/codec"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

// Record is the schema section of a file.
type Record struct {
	Schema
	Grid int // the form that was asked for
}

// Encode returns the section in the current version.
func (r Record) Encode() []byte {
	return codec.Encode(func(c *codec.Codec) { r.fields(c, codec.Version) })
}

// Decode reads that of a file in any version, and checks it against the file's model.
func Decode(file codec.File, model *transform.Model) (r Record, err error) {
	settings := model.Config()
	source, target := model.Samples()
	r.Classes, r.Domains = NewVocabulary(nil), [2]*Vocabulary{NewVocabulary(nil), NewVocabulary(nil)}
	r.Asked.Impute, r.Asked.Regression, r.Asked.Plain = settings.Impute, settings.Regression, settings.Plain
	r.Lacking = [2][]int{source.Lacking, target.Lacking}
	err = codec.Decode(file.Schema, func(c *codec.Codec) {
		r.fields(c, file.Version)
		_, features := source.Dims()
		count := slices.Max(slices.Concat(source.Labels, target.Labels, []int{-1})) + 1
		c.Require(len(r.Features) == features && len(r.Classes.Names) == count, "schema")
		if file.Version < 4 {
			r.Ranges = make([]Range, features)
		}
		c.Require(len(r.Ranges) == features, "ranges")
		for _, constant := range r.Constants { // To the model they are lacking too.
			at := slices.Index(r.Lacking[constant.Side], constant.Feature)
			if c.Require(at >= 0, "constants") {
				r.Lacking[constant.Side] = slices.Delete(r.Lacking[constant.Side], at, at+1)
			}
		}
		c.Require(settings.ClassShares == nil || len(settings.ClassShares) == count, "classes")
		for side, domains := range [][]int{source.Domains, target.Domains} {
			c.Require(domains == nil || r.Domains[side].Has(slices.Max(domains)), "domains")
		}
		report, _ := model.Report() // It has been fitted.
		for _, d := range report.Domains {
			c.Require(r.Domains[d.Table].Has(d.Domain), "domains")
		}
		if c.Require(slices.Equal(r.Where(r.IsCategory), settings.Categorical), "categories") {
			for _, axis := range model.Axes() {
				c.Require(axis.Level < 0 || r.Levels[r.Features[axis.Feature]].Has(axis.Level), "levels")
			}
		}
	})
	return r, err
}

// fields handles the section. Where a version lacks a field, the zero value is how that behaved.
func (r *Record) fields(c *codec.Codec, version int) {
	asked := &r.Asked
	for _, name := range []*string{&r.Label, &r.Weight, &r.Perplexity, &asked.Label, &asked.Weight, &asked.Perplexity} {
		c.String(name)
	}
	c.Strings(&r.Features)
	vocabularyFields(c, &r.Classes)
	c.Strings(&asked.Features)
	c.Strings(&asked.Keep)
	if version < 2 {
		return
	}
	c.Strings(&asked.Categorical)
	c.Bool(&asked.AutoCategorical)
	codec.Int(c, &r.Grid)
	codec.List(c, &r.LeftOut, func(f *wording.Finding) { leftOutFields(c, f, version) })
	c.String(&r.Domain)
	c.String(&asked.Domain)
	vocabularyFields(c, &r.Domains[transform.SourceSide])
	vocabularyFields(c, &r.Domains[transform.TargetSide])
	r.levelFields(c)
	if version >= 3 {
		c.Bool(&asked.Shared)
	}
	if version < 4 {
		return
	}
	c.Strings(&asked.NAValues)
	codec.List(c, &r.Ranges, func(r *Range) { r.fields(c) })
	r.LabelRange.fields(c)
	codec.List(c, &r.Constants, func(constant *Constant) {
		inTarget := constant.Side == transform.TargetSide
		if c.Bool(&inTarget); inTarget && c.Reading() {
			constant.Side = transform.TargetSide
		}
		codec.Int(c, &constant.Feature)
		c.Float(&constant.Value)
	})
}

func (r *Range) fields(c *codec.Codec) {
	c.Float(&r.Low, &r.High, &r.Count, &r.Step, &r.Least, &r.Most, &r.Means[0], &r.Means[1])
	c.Floats(&r.Found)
}

func vocabularyFields(c *codec.Codec, v **Vocabulary) {
	names := (*v).Names
	c.Strings(&names)
	if c.Reading() {
		*v = NewVocabulary(names)
	}
}

// leftOutFields handles one reason. Before version 4 that was just its text.
func leftOutFields(c *codec.Codec, f *wording.Finding, version int) {
	c.String(&f.Text)
	if version < 4 {
		f.Kind = wording.Noted
		return
	}
	c.String((*string)(&f.Kind))
	c.String((*string)(&f.Remedy))
	c.Strings(&f.Columns)
	c.Floats(&f.Numbers)
	c.Require(f.Kind.IsReason(), "reason")
}

func (r *Record) levelFields(c *codec.Codec) {
	var categories [][]string // each a name, its missing cell and its levels
	for _, name := range rows.Pick(r.Features, r.Where(r.IsCategory)) {
		categories = append(categories, append([]string{name, r.Levels[name].missing}, r.Levels[name].Names...))
	}
	codec.List(c, &categories, c.Strings)
	r.Levels = map[string]*Levels{}
	for _, texts := range categories {
		if c.Require(len(texts) >= 2 && slices.Contains(r.Features, texts[0]), "category") {
			r.Levels[texts[0]] = &Levels{NewVocabulary(texts[2:]), texts[1]}
		}
	}
}
