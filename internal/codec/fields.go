package codec

import "reflect"

// The solver's settings, as both a plan and a model hold them. Released formats fix
// the lists and their order.
var (
	SolverInts   = []string{"Regularizer", "Constraint", "Method", "MaxIterations", "MemoryBudget"}
	SolverFloats = []string{"Perplexity", "TargetPerplexity", "Tolerance"}
)

// Fields handles the named integer and float fields of the struct that record points to.
func (c *Codec) Fields(record any, names []string) {
	for _, name := range names {
		field := reflect.ValueOf(record).Elem().FieldByName(name)
		if field.CanFloat() {
			c.Float(field.Addr().Interface().(*float64))
			continue
		}
		value := field.Int()
		if Int(c, &value); c.reading {
			field.SetInt(value)
		}
	}
}
