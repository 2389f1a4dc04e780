package files_test

import (
	"log"
	"os"
	"strings"

	"github.com/go-otari/otari/adapters/files"
)

func Example() {
	frame, err := files.Read(strings.NewReader("id,dose,grade\n007,1e-9,2.50\n"), files.ReadOptions{Text: []string{"grade"}})
	if err != nil {
		log.Fatal(err)
	}
	if err := files.Write(os.Stdout, frame, files.WriteOptions{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// id,dose,grade
	// 007,1e-09,2.50
}
