#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace ifelab {

/// Lends scratch objects to parallel tasks. It makes only as many as are in use at once.
template <class Scratch>
class Pool {
public:
    template <class... Arguments>
    explicit Pool(Arguments... arguments) : make_([=] { return std::make_unique<Scratch>(arguments...); }) {}

    /// The object is as its last user left it. It goes back to the pool when the pointer is destroyed.
    auto borrow() {
        const auto giveBack = [this](Scratch* scratch) {
            const std::scoped_lock lock(mutex_);
            idle_.push_back(scratch);
        };
        const std::scoped_lock lock(mutex_);
        if (idle_.empty()) {
            idle_.reserve(all_.size() + 1); // so that giving back cannot throw
            idle_.push_back(all_.emplace_back(make_()).get());
        }
        std::unique_ptr<Scratch, decltype(giveBack)> lent(idle_.back(), giveBack);
        idle_.pop_back();
        return lent;
    }

private:
    std::function<std::unique_ptr<Scratch>()> make_;
    std::mutex mutex_;
    std::vector<std::unique_ptr<Scratch>> all_;
    std::vector<Scratch*> idle_;
};

} // namespace ifelab
