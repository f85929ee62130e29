# Writes OUTPUT, the definition of ifelab::resources(), from the FILES below ROOT.
set(entries "")
foreach(path IN LISTS FILES)
    file(READ ${ROOT}/${path} text)
    string(APPEND entries "    {\"${path}\", R\"resource(${text})resource\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"core/files/resources.h\"

std::span<const ifelab::Resource> ifelab::resources() {
    static constexpr Resource all[] = {
${entries}    };
    return all;
}
")
