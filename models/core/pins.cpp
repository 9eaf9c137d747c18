#include "afesim/pins.hpp"

#include <vector>

namespace afesim {

void component::before_end_of_elaboration() {
  // A copy, because tying a pin off adds a child.
  const std::vector<sc_object*> children = get_child_objects();  // NOLINT(performance-*)
  for (sc_object* child : children) {
    if (auto* port = dynamic_cast<pin*>(child)) port->rest_if_unbound();
  }
}

}  // namespace afesim
