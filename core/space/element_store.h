#pragma once

#include "core/runtime/parallel.h"
#include "core/space/space.h"

#include <map>

namespace ifelab {

/// The elements of the latest mesh of a refinement. One problem and method give a simplex the same element on any mesh,
/// so a cell that was not halved need not make its own again. Several threads may use it at once.
class ElementStore {
public:
    /// One for each of the cells. Afterwards it holds just these.
    std::vector<Element> elementsOn(const Mesh& mesh, const std::vector<Id>& cells,
                                    const std::function<Element(Id cell)>& make, const Control& control);

private:
    using Shelf = std::map<Simplex::Key, std::shared_ptr<const Element>>;

    std::mutex mutex_;
    std::shared_ptr<const Shelf> latest_ = std::make_shared<const Shelf>();
};

} // namespace ifelab
