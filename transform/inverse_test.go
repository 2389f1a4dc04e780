package transform

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/transform/internal/classify"
)

// corrected returns the target after the inverse map, and its changes.
func corrected(t *testing.T, config Config, source, target Sample) (back, changes *mat.Dense) {
	model, _ := fitAndLoad(t, config, source, target)
	back, err := model.InverseTransformContext(t.Context(), target)
	fixture.Check(t, err)
	changes = mat.DenseCopyOf(back)
	changes.Sub(changes, target.Points)
	return back, changes
}

func TestInverseLeavesWhatHasNotShifted(t *testing.T) {
	three := []int{100, 100, 100}
	source, plain := cloudOf(1, three, 6, 5), cloudOf(2, three, 6, 5)
	by := func(shifted func(i, k int) bool) Sample {
		return changed(plain, func(i, k int, value float64) float64 { return value + map[bool]float64{true: 12}[shifted(i, k)] })
	}
	twoDomains := by(func(i, _ int) bool { return i >= 150 })
	twoDomains.Domains = slices.Concat(make([]int, 150), slices.Repeat([]int{1}, 150))
	for name, target := range map[string]Sample{
		"nothing":     plain,
		"two columns": by(func(_, k int) bool { return k == 0 || k == 5 }),
		"one domain":  twoDomains,
	} {
		back, changes := corrected(t, Config{Refine: true}, source, target)
		var needless, left float64
		for i := range 300 {
			for k, change := range changes.RawRowView(i) {
				shifted := target.Points.At(i, k) != plain.Points.At(i, k)
				if !shifted && change != 0 {
					needless++
				} else if shifted && math.Abs(back.At(i, k)-plain.Points.At(i, k)) > 4 {
					left++
				}
			}
		}
		if needless > 0 || left > 0 {
			t.Errorf("%s: %g cells changed without need, and %g are still off", name, needless, left)
		}
	}
	// This takes a class even farther from the others, so the frozen model needs no help.
	if _, changes := corrected(t, Config{Refine: true}, source, by(func(i, k int) bool { return k == 0 && plain.Labels[i] == 0 })); shareOf(changes, isZero) != 1 {
		t.Error("a harmless shift was corrected")
	}
	if _, changes := corrected(t, Config{Refine: true}, source, cloudOf(3, []int{240, 50, 10}, 6, 5)); shareOf(changes, isZero) != 1 {
		t.Error("other class shares were taken for a shift")
	}
}

// No column's distribution shows that the classes have changed places, but the labels do.
func TestInverseFollowsTheTargetsLabels(t *testing.T) {
	k := task{"", cloudOf(1, []int{100, 100}, 3, 7), cloudOf(2, []int{100, 100}, 3, 7)}
	k.target.Labels = rows.Pick([]int{1, 0}, k.target.Labels)
	k.target.Points, _ = corrected(t, Config{SemiSupervised: true}, k.source, Sample{Points: k.target.Points, Labels: k.firstLabels(10)})
	if got := k.unadapted(t); got < 98 {
		t.Errorf("a frozen 1-NN scores %.0f", got)
	}
}

// forestAUC trains a forest on two classes, and returns how well it ranks others, in percent.
func forestAUC(t *testing.T, train mat.Matrix, classes []int, test Sample) float64 {
	forest, err := classify.NewForest(t.Context(), mat.DenseCopyOf(train), classes, space.Equal(len(classes)), 2)
	fixture.Check(t, err)
	scores, positive := mat.Col(nil, 1, forest.Votes(mat.DenseCopyOf(test.Points))), rows.Pick([]bool{false, true}, test.Labels)
	stat.SortWeightedLabeled(scores, positive, nil)
	hits, alarms, _ := stat.ROC(nil, scores, positive, nil)
	return 100 * integrate.Trapezoidal(alarms, hits)
}

func TestInverseKeepsAFrozenModelsRanking(t *testing.T) {
	source, plain := cloudOf(1, []int{400, 400}, 6, 1.5), cloudOf(2, []int{400, 400}, 6, 1.5)
	target := changed(plain, func(_, k int, value float64) float64 { return 2*value + float64(5*k) })
	back, _ := corrected(t, Config{Refine: true}, source, target)
	got, want := forestAUC(t, source.Points, source.Labels, Sample{Points: back, Labels: plain.Labels}), forestAUC(t, source.Points, source.Labels, plain)
	if got < want-1 {
		t.Errorf("the AUC is %.1f, and %.1f without a shift", got, want)
	}
}

func TestOneHalfOfARealTableOntoTheOther(t *testing.T) {
	fixture.Slow(t)
	all, names := fixture.Data(t, "adult/male")
	gains := slices.Index(fixture.Records(t, fixture.Shared(t, "data/adult/male.csv.gz"))[0], "capital_gain")
	var halves [2]Sample
	for h, own := range slices.Collect(slices.Chunk(rand.New(rand.NewPCG(0, 0)).Perm(len(names)), len(names)/2)) {
		halves[h].Points = rows.Take(all, own)
		for _, i := range own {
			halves[h].Labels = append(halves[h].Labels, map[bool]int{true: 1}[names[i] == names[0]])
		}
	}
	source, target := halves[0], halves[1]
	_, images := fitAndLoad(t, Config{Refine: true}, source, target)
	zeros, want := shareOf(images.ColView(gains), isZero), shareOf(target.Points.(*mat.Dense).ColView(gains), isZero)
	with, without := forestAUC(t, images, source.Labels, target), forestAUC(t, source.Points, source.Labels, target)
	_, changes := corrected(t, Config{Refine: true}, source, target)
	t.Logf("zeros %.3f against %.3f, AUC %.1f against %.1f, unchanged by the inverse %.3f", zeros, want, with, without, shareOf(changes, isZero))
	if math.Abs(zeros-want) > 0.01 || with < without-3 || shareOf(changes, isZero) < 0.9 {
		t.Fail()
	}
}
