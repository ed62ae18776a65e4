// Prints the collector's visits per mutation on each shape, at two sizes.
#include <cstdio>

#include "tests/gc/shapes.hpp"

int main() {
    namespace shapes = caspian::gc::shapes;
    std::printf("%-52s %10s %10s\n", "Visits per mutation", "20,000", "200,000");
    for (const shapes::Shape& shape : shapes::all) {
        std::printf("%-52s %10.2f %10.2f%s\n", shape.name,
                    shapes::measure(shape, 20'000).visits_per_mutation,
                    shapes::measure(shape, 200'000).visits_per_mutation,
                    shape.is_flat ? "" : "  known to be slow");
    }
}
