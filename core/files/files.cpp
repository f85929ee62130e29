#include "core/files/files.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/files/encoding.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <iostream>
#include <random>
#include <system_error>

namespace ifelab {
namespace {

namespace fs = std::filesystem;

std::string lastSystemError() {
    return std::generic_category().message(errno == 0 ? EIO : errno);
}

Fault cannotWrite(const fs::path& path, const std::string& why) {
    return badInput(path.string(), "cannot be written (" + why + "). Choose another place.");
}

void writeStream(const fs::path& file, const fs::path& shownAs, const std::function<void(std::ostream&)>& write,
                 std::ios::openmode mode = std::ios::trunc) {
    errno = 0;
    std::ofstream stream(file, std::ios::binary | mode);
    stream.imbue(std::locale::classic());
    if (stream)
        write(stream);
    stream.close();
    if (!stream)
        throw cannotWrite(shownAs, lastSystemError());
}

/// The stream of standard output or standard error, if the path leads to the file that it writes to. Otherwise null.
std::ostream* ownStream(const fs::path& path) {
    struct stat named {};
    struct stat own {};
    for (const auto& [descriptor, stream] : {std::pair{STDOUT_FILENO, &std::cout}, {STDERR_FILENO, &std::cerr}})
        if (stat(path.c_str(), &named) == 0 && fstat(descriptor, &own) == 0 && named.st_dev == own.st_dev &&
            named.st_ino == own.st_ino)
            return stream;
    return nullptr;
}

/// The end of a chain of symbolic links, which need not exist. Links under /proc, such as /dev/fd/3, stand for open
/// files and are not followed.
fs::path linkTarget(fs::path path) {
    std::error_code ignored;
    for (int hops = 0; hops < 40; ++hops) {
        path = fs::weakly_canonical(fs::absolute(path, ignored).parent_path(), ignored) / path.filename();
        if (!fs::is_symlink(path, ignored) || path.string().starts_with("/proc/"))
            break;
        path = path.parent_path() / fs::read_symlink(path, ignored);
    }
    return path;
}

bool flushToDisk(const fs::path& file) {
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    const bool flushed = descriptor >= 0 && fsync(descriptor) == 0;
    if (descriptor >= 0)
        close(descriptor);
    return flushed;
}

} // namespace

std::string readTextFile(const fs::path& path) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored))
        throw badInput(path.string(), "is a folder. Name a file in it.");
    errno = 0;
    std::ifstream stream(path, std::ios::binary);
    if (!stream)
        throw badInput(path.string(), "cannot be read (" + lastSystemError() + ").");
    std::string bytes(limits::fileBytes + 1, '\0');
    stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    bytes.resize(static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > limits::fileBytes)
        throw badInput(path.string(), "is larger than the limit of 1 MiB for scenes and lessons.");
    try {
        return decodeText(bytes);
    } catch (const Error& error) {
        throw badInput(path.string(), error.cause());
    }
}

bool isSameFile(const fs::path& a, const fs::path& b) {
    std::error_code ignored;
    return fs::equivalent(a, b, ignored) || linkTarget(a) == linkTarget(b);
}

void writeAtomically(const fs::path& path, const std::function<void(std::ostream&)>& write) {
    if (std::ostream* stream = ownStream(path)) {
        errno = 0;
        write(*stream);
        if (!stream->flush())
            throw cannotWrite(path, lastSystemError());
        return;
    }
    std::error_code fault;
    const fs::path target = linkTarget(path);
    const fs::file_status old = fs::status(path, fault);
    if (fs::is_symlink(target, fault) || (fs::exists(old) && !fs::is_regular_file(old)))
        return writeStream(path, path, write, std::ios::app);
    if (fs::exists(old) && access(path.c_str(), W_OK) != 0)
        throw cannotWrite(path, lastSystemError());

    const fs::path draft = target.parent_path() / (".ifelab-" + std::to_string(getpid()) + "-" +
                                                   std::to_string(std::random_device()()) + ".part");
    try {
        writeStream(draft, path, write);
        if (!flushToDisk(draft))
            throw cannotWrite(path, lastSystemError());
        if (fs::exists(old))
            fs::permissions(draft, old.permissions(), fault);
        if (fs::exists(old) && fs::hard_link_count(target, fault) > 1) { // its other names must see the change
            writeStream(target, path, [&](std::ostream& out) {
                if (std::ifstream copy(draft, std::ios::binary); copy.peek() != EOF)
                    out << copy.rdbuf();
            });
            fs::remove(draft, fault);
        } else {
            fs::rename(draft, target, fault);
        }
        if (fault)
            throw cannotWrite(path, fault.message());
    } catch (...) {
        fs::remove(draft, fault);
        throw;
    }
}

void writeAtomically(const fs::path& path, std::string_view text) {
    writeAtomically(path, [&](std::ostream& stream) { stream << text; });
}

} // namespace ifelab
