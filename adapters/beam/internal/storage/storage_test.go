package storage

import (
	"errors"
	"os"
	"strings"
	"testing"

	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"

	"github.com/go-otari/otari/adapters/internal/lake"
)

func TestCheckRefusesWhatWouldBeMisread(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.MkdirAll("t/year=1", 0o700), os.WriteFile("t/year=1/a.csv", nil, 0o600), Check(t.Context(), "t/*/*.csv"),
		os.Mkdir("t/_delta_log", 0o700), os.WriteFile("t/_delta_log/0.json", nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	if err := Check(t.Context(), "t/*/*.csv"); !errors.Is(err, lake.ErrTable) {
		t.Errorf("in a Delta table: %v", err)
	}
	for _, key := range []string{"gs://b/site=a%20b/x.csv", "s3://b/run#1.csv", "gs://b/part-[0-4].csv", "s3://b/a+b"} {
		if err := CheckOutput(key); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s: %v", key, err)
		}
	}
	if err := errors.Join(checkName("gs://b/*[0-4].csv"), checkName("s3://b/a+b"), CheckOutput("gs://b/a+b")); err != nil {
		t.Errorf("names that Beam can take: %v", err)
	}
}
