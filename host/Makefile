# make          the program, build/host, and the library, build/libpipewright.a
# make models   also a model of each configuration for co-simulation; needs Verilator 5 and a C++ compiler.
#               LANES_<top>=N gives one fewer lanes, which compiles sooner and gives the same results.
#               MODEL_FLAGS=-O2 goes to the compiler for the models alone.
include design.mk

VERILATOR ?= verilator
CFLAGS ?= -O2
CXXFLAGS ?= -O1
# A fused multiply-add could make the choice of partition differ from the planner's.
C_RULES = -std=c11 -D_POSIX_C_SOURCE=200809L -ffp-contract=off -Wall -Wextra -Werror -pedantic
RUNTIME = $(shell $(VERILATOR) --getenv VERILATOR_ROOT)/include
CXX_RULES = -std=c++17 -fPIC -I"$(RUNTIME)" -I"$(RUNTIME)/vltstd"

LIBRARY = arrays beats conditions cosim csv device error evaluator fpga_manager functions integer legs load mapping number \
  openfpgaloader preload problems quick rows run schedule settings system table timeline wide words
HEADERS = $(wildcard *.h)

.PHONY: all models clean
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:

all: build/host

models: build/host $(TOPS:%=build/%.so)

clean:
	rm -rf build

build/host: build/main.o build/arguments.o build/design.o build/libpipewright.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -ldl -lm

build/libpipewright.a: $(LIBRARY:%=build/%.o)
	$(AR) rcs $@ $^

build/%.o: %.c $(HEADERS)
	@mkdir -p build
	$(CC) $(C_RULES) $(CFLAGS) -c -o $@ $<

build/verilated.o:
	@mkdir -p build
	printf '#include "%s.cpp"\n' verilated verilated_threads | $(CXX) $(CXX_RULES) $(CXXFLAGS) -x c++ -c -o $@ -

# One translation unit for each model, because reading Verilator's headers is much of the time.
build/%.model: $$(FILES_$$*) model.cpp model.h
	rm -rf build/$*.verilated && mkdir -p build/$*.verilated
	$(VERILATOR) --cc --prefix Vtop --top-module $* $(LANES_$*:%=-GLANES=%) -Wno-fatal --x-initial unique \
	  --output-split-cfuncs 500 --Mdir build/$*.verilated $(FILES_$*)
	printf '#include "%s"\n' model.cpp build/$*.verilated/*.cpp | \
	  $(CXX) $(CXX_RULES) $(CXXFLAGS) $(MODEL_FLAGS) -I. -Ibuild/$*.verilated -x c++ -c -o $@ -

build/%.so: build/%.model build/verilated.o
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -shared -pthread -o $@ $^
