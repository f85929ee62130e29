#include "core/analysis/published.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

class Tables : public QObject {
    Q_OBJECT
private slots:
    /// The coarser meshes of every table. `ifelab-cli validate` does them all.
    void publishedTables() {
        std::vector<PublishedValue> values = publishedValues();
        std::erase_if(values, [](const PublishedValue& value) { return !value.expected || !value.isQuick(); });
        VERIFY_ABOVE(countOf(values), 250);
        const std::vector<double> ours = recompute(values);
        for (std::size_t k = 0; k < values.size(); ++k)
            QVERIFY2(values[k].accepts(ours[k]),
                     mismatch((values[k].source + " " + writeScene(values[k].scene())).c_str(), ours[k], "near",
                              *values[k].expected));
    }

    void anExampleFindsItsOwnNumbers() {
        const std::vector<PublishedValue> found = publishedFor(sceneOf("circle-septic"), false);
        QCOMPARE(countOf(found), 14);
        QVERIFY(std::any_of(found.begin(), found.end(),
                            [](const PublishedValue& value) { return value.n == 20 && value.published == 4.24e-5; }));
        QVERIFY(publishedFor(sceneOf("circle-septic", "plus.beta=11"), false).empty());
        QVERIFY(publishedFor(sceneOf("circle-septic", "method.degree=2"), false).empty());
    }
};

const Registration<Tables> tablesSuite("papers");

} // namespace
} // namespace ifelab::test

#include "tables.moc"
