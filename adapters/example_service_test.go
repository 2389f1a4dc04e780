package adapters_test

import (
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/go-otari/otari/adapters"
)

// classify serves requests such as {"numbers": [1, 0, 2]}, any number at once.
func classify(adapter *adapters.OTARIAdapter) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var row adapters.Row
		if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<20)).Decode(&row); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		prediction, err := adapter.PredictRow(r.Context(), row)
		if err != nil {
			http.Error(w, err.Error(), http.StatusUnprocessableEntity)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		if err := json.NewEncoder(w).Encode(map[string]any{"class": prediction.Class, "unknown": prediction.Unknown}); err != nil {
			log.Print(err)
		}
	}
}

// A service would get its adapter from LoadFile.
func ExampleOTARIAdapter_PredictRow() {
	adapter := adapters.NewOTARIAdapter(adapters.Config{Label: "kind"})
	if err := adapter.Fit(reads(1, 8), reads(2, 1)); err != nil {
		log.Fatal(err)
	}
	for _, body := range []string{`{"numbers": [0, 2, 0, 1, 0, 3]}`, `{"numbers": [900, 0, 900, 0, 0, 900]}`, `{"numbers": [1]}`} {
		response := httptest.NewRecorder()
		classify(adapter)(response, httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body)))
		fmt.Print(response.Code, " ", response.Body)
	}
	// Output:
	// 200 {"class":"0","unknown":false}
	// 200 {"class":"1","unknown":true}
	// 422 input: wrong size: 1 numbers for 6 features
}
