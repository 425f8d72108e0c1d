#include "summaries.h"

#include <pybind11/stl.h>

#include <unordered_map>

#include "failure.h"
#include "options.h"
#include "tables.h"
#include "treepack/summary.h"
#include "watch.h"

namespace treepack::python {
namespace {

// Holds clades until the GIL is back. They share one string for each label.
class CladeList {
 public:
  void add(const Clade& clade) {
    std::vector<std::uint32_t> labels;
    labels.reserve(clade.labels.size());
    for (const std::string_view label : clade.labels) {
      const auto next = static_cast<std::uint32_t>(numbers_.size());
      labels.push_back(numbers_.try_emplace(std::string(label), next).first->second);
    }
    clades_.push_back({clade.count, clade.frequency, std::move(labels)});
  }

  py::list to_python() const {
    std::vector<py::object> texts(numbers_.size());
    for (const auto& [label, number] : numbers_) texts[number] = text_of(label);
    py::list list;
    for (const Held& clade : clades_) {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      const py::tuple labels(clade.labels.size());
      for (std::size_t at = 0; at < clade.labels.size(); ++at) labels[at] = texts[clade.labels[at]];
      list.append(py::make_tuple(clade.count, clade.frequency, labels));
    }
    return list;
  }

 private:
  struct Held {
    double count = 0;
    double frequency = 0;
    std::vector<std::uint32_t> labels;
  };

  std::unordered_map<std::string, std::uint32_t> numbers_;
  std::vector<Held> clades_;
};

std::vector<SummaryInput> summary_inputs(const std::vector<py::object>& readers,
                                         const std::vector<std::string>& names) {
  std::vector<SummaryInput> inputs;
  inputs.reserve(readers.size());
  for (const py::object& reader : readers) {
    inputs.push_back({reader_in(reader), names.at(inputs.size())});
  }
  return inputs;
}

py::tuple list_clades(const std::vector<py::object>& readers, const std::vector<std::string>& names,
                      const SummaryOptions& given, double min_frequency, const py::object& report) {
  const std::vector<SummaryInput> inputs = summary_inputs(readers, names);
  Warnings warnings;
  CladeOptions options{given, min_frequency};
  options.on_warning = warnings.message_listener();
  CladeList clades;
  Status kept;
  const std::function<bool(const Clade&)> keep = [&](const Clade& clade) {
    kept = cli::status_of([&] {
      stop_if_interrupted();
      clades.add(clade);
    });
    return kept.ok();
  };
  const SummaryBasis basis = Watch(py::none(), report).run([&]() -> Result<SummaryBasis> {
    Result<SummaryBasis> counted = count_clades(inputs, keep, options);
    if (!kept) return kept.error();
    return counted;
  });
  return py::make_tuple(clades.to_python(), basis.rooting_was_assumed, warnings.to_python());
}

py::tuple consensus_as_newick(const std::vector<py::object>& readers,
                              const std::vector<std::string>& names, const SummaryOptions& given,
                              int method, int lengths, const py::object& report) {
  const std::vector<SummaryInput> inputs = summary_inputs(readers, names);
  Warnings warnings;
  ConsensusOptions options{given, static_cast<ConsensusMethod>(method),
                           static_cast<ConsensusLengths>(lengths), "newick"};
  options.on_warning = warnings.message_listener();
  std::string text;
  StringSink sink(text);
  const SummaryBasis basis =
      Watch(py::none(), report).run([&] { return write_consensus(inputs, sink, options); });
  return py::make_tuple(py::bytes(text), basis.rooting_was_assumed, warnings.to_python());
}

}  // namespace

void bind_summaries(py::module_& module) {
  py::class_<SummaryOptions>(module, "SummaryOptions")
      .def(py::init<>())
      .def_readwrite("burnin_trees", &SummaryOptions::burnin_trees)
      .def_readwrite("burnin_percent", &SummaryOptions::burnin_percent)
      .def_readwrite("trees", &SummaryOptions::trees)
      .def_readwrite("rooted", &SummaryOptions::rooted)
      .def_readwrite("label_column", &SummaryOptions::label_column)
      .def_readwrite("memory", &SummaryOptions::memory)
      .def_readwrite("threads", &SummaryOptions::threads);
  module.def("clades", &list_clades);
  module.def("consensus", &consensus_as_newick);
}

}  // namespace treepack::python
