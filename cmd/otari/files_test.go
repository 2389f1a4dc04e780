package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/go-otari/otari/adapters/files"
	"github.com/go-otari/otari/internal/fixture"
)

func put(t *testing.T, path, text string) {
	t.Helper()
	fixture.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
	fixture.Check(t, os.WriteFile(path, []byte(text), 0o600))
}

func content(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	fixture.Check(t, err)
	return string(text)
}

// adapted returns the output for two files.
func adapted(t *testing.T, source, target, flags string) string {
	t.Helper()
	expect(t, fmt.Sprintf("adapt --source %s --target %s --label label --out o.csv --report r.json %s", source, target, flags), 0)
	return content(t, "o.csv")
}

func TestOutputToAnOpenFileAppends(t *testing.T) {
	if _, err := os.Stat("/dev/fd"); err != nil {
		t.Skip("this system has no /dev/fd")
	}
	writePair(t, pairFile{}, pairFile{})
	want := "one\ntwo\n" + adapted(t, "s.csv", "t.csv", "")
	defer func(was *os.File) { os.Stdout = was }(os.Stdout)
	fixture.Check(t, os.Symlink("/dev/stdout", "link"))
	for _, name := range []string{"/dev/stdout", "/dev/fd/1", "link", "/dev/fd/N"} {
		put(t, "log", "one\ntwo\n")
		log, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
		fixture.Check(t, err)
		os.Stdout = log
		expect(t, "adapt --source s.csv --target t.csv --label label --out "+strings.Replace(name, "N", fmt.Sprint(log.Fd()), 1), 0)
		if fixture.Check(t, log.Close()); content(t, "log") != want {
			t.Errorf("%s: the log holds %.40q", name, content(t, "log"))
		}
	}
	expect(t, "adapt --source s.csv --target t.csv --out - --report /dev/stdout", 2, "are both")
	expect(t, "adapt --source s.csv --target t.csv --out /dev/null --report /dev/null", 0)
}

func TestOutputThroughLinks(t *testing.T) {
	writePair(t, pairFile{}, pairFile{})
	want := adapted(t, "s.csv", "t.csv", "")
	fixture.Check(t, os.MkdirAll("deep/er", 0o700))
	for link, target := range map[string]string{"first": "short/second", "short": "deep/er", "deep/er/second": "../new.csv", "loop": "loop", "lost": "no/folder.csv"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	const adapt = "adapt --source s.csv --target t.csv --label label --out "
	expect(t, adapt+"first --report deep/new.csv", 2, "are both")
	expect(t, adapt+"first", 0)
	if target, _ := os.Readlink("first"); target != "short/second" || content(t, "deep/new.csv") != want {
		t.Errorf("the link leads to %q", target)
	}
	expect(t, adapt+"loop", 1, "form a loop")
	expect(t, adapt+"lost", 1, "cannot write lost")
	expect(t, adapt+"deep", 1, "it is a folder")
}

func TestAMalformedFirstLineIsNoTitle(t *testing.T) {
	t.Chdir(t.TempDir())
	var rows string
	for i := range 60 {
		rows += fmt.Sprintf("%.1f,%.2f,p%d,q,r,s\n", 4.2+float64(i%7), -1.32*float64(i%5), i)
	}
	const adapt = "adapt --source s.csv --target s.csv --out o.csv --report r.json "
	for first, flags := range map[string]string{"u,v\n": "", "0.5\n": "", "": "", "1\n": "--header no", `0.5,"7"b,p,q,r,s` + "\n": "--header no", `u,"v"w,a,b,c,d` + "\n": "", `"u,v,a,b,c,d` + "\n": ""} {
		put(t, "s.csv", first+rows)
		expect(t, adapt+flags, 1, "s.csv: line 1: ")
	}
	for _, title := range []string{"Survey", `"Survey" of 2024`, "2024"} {
		put(t, "s.csv", title+"\nu,v,a,b,c,d\n"+rows)
		if expect(t, adapt+"--quiet", 0) != "" {
			t.Error("--quiet printed")
		}
		checkField(t, "notes", "[s.csv: line 1 is skipped as a title s.csv: line 1 is skipped as a title]")
	}
	expect(t, "evaluate --source s.csv --target s.csv --label b --trials 1 --json --quiet", 0, "skipped as a title")
}

func TestSeparatorsInQuotes(t *testing.T) {
	writePair(t, pairFile{}, pairFile{})
	adapted(t, "s.csv", "t.csv", "")
	want := column(t, "o.csv", "u")
	for _, separator := range []string{";", "\t", "|"} {
		lines := func(n int) string { return `"` + strings.Repeat("a"+separator+" b\n", n-1) + "a" + separator + ` b"` }
		for _, more := range []func(int) string{cycle(lines(1)), cycle(lines(4)), cycle(append([]string{lines(100)}, slices.Repeat([]string{"c"}, 60)...)...)} {
			pairFile{header: ",note", more: more}.write(t, "s.csv", 1, 0)
			if adapted(t, "s.csv", "t.csv", ""); !slices.Equal(column(t, "o.csv", "u"), want) {
				t.Errorf("%.20q changed the result", more(0))
			}
		}
	}
}

func TestEveryFormatInEveryCommand(t *testing.T) {
	labeled := pairFile{label: cycle("a", "b")}
	writePair(t, labeled, labeled)
	want := adapted(t, "s.csv", "t.csv", "")
	expect(t, "fit --source s.csv --target t.csv --label label --model m", 0)
	wantMapped, wantScores := expect(t, "transform -q --model m --in s.csv --out -", 0), expect(t, "evaluate -q --source s.csv --target t.csv --label label --trials 2", 0)
	frame, err := files.ReadFile("s.csv", files.ReadOptions{})
	fixture.Check(t, err)
	put(t, "s.arff", "@relation r\n@attribute u real\n@attribute v real\n@attribute label {a,b}\n@data"+strings.TrimPrefix(content(t, "s.csv"), "u,v,label"))
	starts := map[string]string{
		"jsonl": `{"u":`, "json": "[\n{", "xlsx": "PK", "parquet": "PAR1", "csv.zst": "\x28\xb5\x2f\xfd", "tsv.xz": "\xfd7zXZ", "ndjson.gz": "\x1f\x8b", "arff": "",
	}
	for ending, start := range starts {
		if source := "s." + ending; start != "" {
			fixture.Check(t, files.WriteFile(source, frame, files.WriteOptions{}))
			expect(t, "adapt --source s.csv --target t.csv --label label --out w."+ending, 0)
			written, err := files.ReadFile("w."+ending, files.ReadOptions{})
			fixture.Check(t, err)
			if fixture.Check(t, files.WriteFile("o.csv", written, files.WriteOptions{})); !strings.HasPrefix(content(t, "w."+ending), start) || content(t, "o.csv") != want {
				t.Errorf("w.%s is not the result in that format", ending)
			}
		}
		fixture.Check(t, os.Rename("s."+ending, "nameless"))
		_, piped, _ := execute(t, content(t, "nameless"), "transform --model m --in - --out -")
		if adapted(t, "nameless", "t.csv", "") != want || piped != wantMapped || expect(t, "evaluate -q --source nameless --target t.csv --label label --trials 2", 0) != wantScores {
			t.Errorf("%s gave another result", ending)
		}
	}
}

func TestANameThatIsNotWrittenIsRefusedFirst(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"w.csv.bz2", "w.arff", "w.XLS", "w.feather.gz", "w.zip", "w.bz2 --format csv"} {
		expect(t, "adapt --source none --target none --out "+name, 2, "files are not written")
		expect(t, "fit --source none --target none --model m --label l --target-classes "+name, 2, "files are not written")
		expect(t, "transform --model none --target none --target-out "+name, 2, "files are not written")
	}
	if entries, _ := os.ReadDir("."); len(entries) > 0 {
		t.Errorf("wrote %v", entries)
	}
}

func TestMessagesAboutFiles(t *testing.T) {
	writePair(t, pairFile{header: ",city", more: cycle("\xcc\xee\xf1\xea\xe2\xe0")}, pairFile{})
	expect(t, adaptPair, 1, "s.csv: line 2", "not UTF-8", "--encoding")
	expect(t, adaptPair+" --encoding windows-1251", 0)
	put(t, "s.csv", "u,v,label\n")
	expect(t, adaptPair, 1, "but for its header, and has no rows")
	writePair(t, pairFile{header: ",day", more: cycle("45292", "45293")}, pairFile{header: ",day", more: cycle("2024-01-01")})
	expect(t, adaptPair, 1, `column "day"`, "numbers in the source, but text in this file (see --keep")
	expect(t, adaptPair+"--keep day", 0)
}

type plainRow struct {
	A     float64 `parquet:"a"`
	B     float64 `parquet:"b"`
	C     float64 `parquet:"c"`
	Label string  `parquet:"label"`
}

// writeTable writes rows of the Parquet table, whose features have three decimals.
func writeTable[T any](t *testing.T, path string, offset float64, from, to int, convert func(int, plainRow) T) {
	var rows []T
	for i := from; i < to; i++ {
		rows = append(rows, convert(i, plainRow{offset + float64(i%7)/8, offset + float64(i%2*3), float64(i*i%11) / 4, cycle("p", "q")(i)}))
	}
	fixture.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
	fixture.Check(t, parquet.WriteFile(path, rows))
}

func asIs(_ int, r plainRow) plainRow { return r }

// writeTables writes the Parquet table as s and t, and returns their result.
func writeTables(t *testing.T) string {
	t.Chdir(t.TempDir())
	writeTable(t, "s", 0, 0, 36, asIs)
	writeTable(t, "t", 2, 0, 36, asIs)
	return adapted(t, "s", "t", "")
}

func TestDecimalHasNoEffectOnParquet(t *testing.T) {
	want := writeTables(t)
	type decimals struct {
		A int64 `parquet:"a,decimal(3:10)"`
		B int64 `parquet:"b,decimal(3:10)"`
		C int64 `parquet:"c,decimal(3:10)"`
	}
	writeTable(t, "t", 2, 0, 36, func(_ int, r plainRow) decimals {
		return decimals{int64(1000 * r.A), int64(1000 * r.B), int64(1000 * r.C)}
	})
	frame, err := files.ReadFile("s", files.ReadOptions{})
	fixture.Check(t, err)
	fixture.Check(t, files.WriteFile("s.csv", frame, files.WriteOptions{}))
	put(t, "s.csv", strings.NewReplacer(",", ";", ".", ",").Replace(content(t, "s.csv")))
	if adapted(t, "s.csv", "t", "--decimal comma") != want {
		t.Error("the result changed")
	}
}

func TestUnusedParquetColumns(t *testing.T) {
	want := writeTables(t)
	type more struct {
		plainRow
		Tags   []string  `parquet:"tags,list"`
		Raw    []byte    `parquet:"raw"`
		Uneven []float64 `parquet:"uneven,list"`
	}
	writeTable(t, "s", 0, 0, 36, func(i int, r plainRow) more {
		return more{r, []string{"x", "y"}, []byte{byte(250 + i)}, make([]float64, i%3)}
	})
	if adapted(t, "s", "t", "") != want || !strings.Contains(fmt.Sprint(readJSON(t, "r.json")["notes"]), `"tags", "raw", "uneven"`) {
		t.Errorf("the result changed, or the notes are %v", readJSON(t, "r.json")["notes"])
	}
	expect(t, "fit --source s --target t --label label --keep tags,raw --model m", 0)
	expect(t, "transform --model m --in s --out - --format jsonl", 0, `"tags":["x","y"],"raw":"fa"`)

	type zipped struct {
		plainRow
		Zip *string `parquet:"zip"`
	}
	zip := func(i int, r plainRow) zipped {
		return zipped{r, map[bool]*string{true: new(fmt.Sprint(10115 + i))}[i != 1]}
	}
	writeTable(t, "s", 0, 0, 36, zip)
	writeTable(t, "t", 2, 0, 36, zip)
	adapted(t, "s", "t", "")
	if checkField(t, "features", "[a b c]"); !slices.Equal(column(t, "o.csv", "zip")[:3], []string{"10115", "NaN", "10117"}) {
		t.Errorf("got %q", column(t, "o.csv", "zip"))
	}
}

func TestAListOfFloatsIsFeatures(t *testing.T) {
	want := strings.Replace(writeTables(t), "a,b,c", "x[0],x[1],x[2]", 1)
	type embedded struct {
		X     []float64 `parquet:"x,list" json:"x"`
		Label string    `parquet:"label" json:"label"`
	}
	embed := func(_ int, r plainRow) embedded { return embedded{[]float64{r.A, r.B, r.C}, r.Label} }
	writeTable(t, "s", 0, 0, 36, embed)
	writeTable(t, "t", 2, 0, 36, embed)
	expect(t, "adapt --source s --target t --label label --out o.parquet --target-out t.json", 0)
	if adapted(t, "s", "t", "") != want || adapted(t, "s", "t.json", "") != want {
		t.Errorf("got %.100s", content(t, "o.csv"))
	}
	var fromJSON []embedded
	fixture.Check(t, json.Unmarshal([]byte(content(t, "t.json")), &fromJSON))
	mapped, err := parquet.ReadFile[embedded]("o.parquet")
	if fixture.Check(t, err); !reflect.DeepEqual(fromJSON[1], embedded{[]float64{2.125, 5, 0.25}, "q"}) || mapped[35].X[2] != fixture.Number(t, column(t, "o.csv", "x[2]")[35]) {
		t.Errorf("the lists came out as %v and %v", fromJSON[1], mapped[35])
	}
}

func TestASparkFolder(t *testing.T) {
	want := writeTables(t)
	writeTable(t, "parts/part-9.snappy.parquet", 0, 0, 20, asIs)
	writeTable(t, "parts/part-10.snappy.parquet", 0, 20, 36, asIs)
	writeTable(t, "parts/part-0.snappy.parquet", 0, 0, 0, asIs)
	put(t, "parts/_SUCCESS", "")
	put(t, "parts/.part-9.snappy.parquet.crc", "crc\x00\x00\x00\x02")
	if adapted(t, "parts", "t", "") != want {
		t.Error("the result changed")
	}
	expect(t, "adapt --source parts --target t --out parts/o.parquet", 2, "would become a part of the input")
	writeTable(t, "parts/part-11.parquet", 0, 0, 3, func(i int, r plainRow) plainRow { r.B = 1 / float64(i-1); return r })
	expect(t, "adapt --source parts --target t --out o.csv", 1, `parts: line 2, column "b"`, "in part-11.parquet")
}
