#include "core/space/element_store.h"

namespace ifelab {

std::vector<Element> ElementStore::elementsOn(const Mesh& mesh, const std::vector<Id>& cells,
                                              const std::function<Element(Id cell)>& make, const Control& control) {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<const Shelf> earlier = latest_;
    lock.unlock();
    std::vector<std::shared_ptr<const Element>> kept(cells.size());
    std::vector<Element> elements(cells.size());
    forEach(countOf(cells), 2, control, [&](Id k) {
        const auto found = earlier->find(mesh.part(cells[k]).key());
        kept[k] = found != earlier->end() ? found->second : std::make_shared<const Element>(make(cells[k]));
        elements[k] = *kept[k];
    });
    auto shelf = std::make_shared<Shelf>();
    for (std::size_t k = 0; k < cells.size(); ++k)
        shelf->emplace(mesh.part(cells[k]).key(), std::move(kept[k]));
    lock.lock();
    latest_ = std::move(shelf);
    return elements;
}

} // namespace ifelab
