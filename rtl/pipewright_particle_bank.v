// Two generations of particles, each with its log-likelihood: one is read in order while the next is written.
// A word is a rank: one particle for each lane. Log-likelihoods are unsigned here.
// `swap` comes at least 2 + log2(LANES) clocks after the last rank of children.
module pipewright_particle_bank #(
    parameter RANKS           = 2,
    parameter LANES           = 1,
    parameter STATE_BITS      = 1,
    parameter LIKELIHOOD_BITS = 1,
    parameter MEMORY          = 1
) (
    input  wire                                          clk,
    input  wire                                          rst,
    input  wire                                          child_valid,
    input  wire [LANES*(STATE_BITS+LIKELIHOOD_BITS)-1:0] children,
    input  wire                                          swap,       // what was written is to be read, from its start
    input  wire                                          rewind,
    input  wire                                          read,       // past the last rank, it gives anything
    output reg                                           at_start,   // a read now is of the first rank
    output reg  [LANES*(STATE_BITS+LIKELIHOOD_BITS)-1:0] particles,  // two clocks after their read
    output reg  [                   LIKELIHOOD_BITS-1:0] largest     // of the generation being read
);
  localparam WIDTH = STATE_BITS + LIKELIHOOD_BITS, ADDRESS_BITS = $clog2(2 * RANKS);
  localparam [ADDRESS_BITS-1:0] LOWER = 0, UPPER = RANKS[ADDRESS_BITS-1:0];

  reg write, writes_upper;
  reg [ADDRESS_BITS-1:0] write_address, read_address;
  reg [LANES*WIDTH-1:0] write_word;
  wire [LANES*WIDTH-1:0] read_word;
  // A tree in the order of a heap: each lane's best so far is a leaf, and the best of all is node 1.
  wire [LIKELIHOOD_BITS-1:0] bests[1:2*LANES-1];

  pipewright_store #(.WIDTH(LANES * WIDTH), .DEPTH(2 * RANKS), .MEMORY(MEMORY)) store (
      .clk(clk), .write(write), .write_address(write_address), .write_word(write_word),
      .read_address(read_address), .read_word(read_word)
  );

  genvar node;
  generate
    for (node = 1; node < 2 * LANES; node = node + 1) begin : nodes
      reg [LIKELIHOOD_BITS-1:0] best;

      assign bests[node] = best;
      if (node < LANES) begin : branch
        always @(posedge clk) best <= bests[2*node] > bests[2*node+1] ? bests[2*node] : bests[2*node+1];
      end else begin : leaf
        wire [LIKELIHOOD_BITS-1:0] likelihood = write_word[(node-LANES)*WIDTH+STATE_BITS+:LIKELIHOOD_BITS];

        always @(posedge clk)
          if (rst || swap) best <= 0;
          else if (write && likelihood > best) best <= likelihood;
      end
    end
  endgenerate

  always @(posedge clk) begin
    write      <= child_valid && !rst;
    write_word <= children;
    particles  <= read_word;
    if (rst) {writes_upper, write_address} <= {1'b0, LOWER};
    else if (swap) {writes_upper, write_address} <= {!writes_upper, writes_upper ? LOWER : UPPER};
    else if (write) write_address <= write_address + 1'b1;
    if (swap || rewind) {at_start, read_address} <= {1'b1, writes_upper == swap ? UPPER : LOWER};
    else if (read) {at_start, read_address} <= {1'b0, read_address + 1'b1};
    if (swap) largest <= bests[1];
  end
endmodule
