// Two generations of particles, each with its log-likelihood: one is read in order while the next is written.
// Log-likelihoods are unsigned here. `swap` comes at least two clocks after the last child.
module pipewright_particle_bank #(
    parameter PARTICLES       = 2,
    parameter STATE_BITS      = 1,
    parameter LIKELIHOOD_BITS = 1,
    parameter MEMORY          = 1
) (
    input  wire                                  clk,
    input  wire                                  rst,
    input  wire                                  child_valid,
    input  wire [STATE_BITS+LIKELIHOOD_BITS-1:0] child,
    input  wire                                  swap,      // what was written is to be read, from its start
    input  wire                                  rewind,
    input  wire                                  read,      // past the last particle, it gives anything
    output reg  [STATE_BITS+LIKELIHOOD_BITS-1:0] particle,  // two clocks after its read
    output reg  [           LIKELIHOOD_BITS-1:0] largest    // of the generation being read
);
  localparam WIDTH = STATE_BITS + LIKELIHOOD_BITS, ADDRESS_BITS = $clog2(2 * PARTICLES);
  localparam [ADDRESS_BITS-1:0] LOWER = 0, UPPER = PARTICLES[ADDRESS_BITS-1:0];

  reg write, writes_upper;
  reg [ADDRESS_BITS-1:0] write_address, read_address;
  reg [WIDTH-1:0] write_word;
  reg [LIKELIHOOD_BITS-1:0] best;
  wire [WIDTH-1:0] read_word;
  wire [LIKELIHOOD_BITS-1:0] likelihood = write_word[STATE_BITS+:LIKELIHOOD_BITS];

  pipewright_store #(.WIDTH(WIDTH), .DEPTH(2 * PARTICLES), .MEMORY(MEMORY)) store (
      .clk(clk), .write(write), .write_address(write_address), .write_word(write_word),
      .read_address(read_address), .read_word(read_word)
  );

  always @(posedge clk) begin
    {write, write_word, particle} <= {child_valid && !rst, child, read_word};
    if (rst) {writes_upper, write_address} <= {1'b0, LOWER};
    else if (swap) {writes_upper, write_address} <= {!writes_upper, writes_upper ? LOWER : UPPER};
    else if (write) write_address <= write_address + 1'b1;
    if (swap || rewind) read_address <= writes_upper == swap ? UPPER : LOWER;
    else if (read) read_address <= read_address + 1'b1;
    if (rst || swap) best <= 0;
    else if (write && likelihood > best) best <= likelihood;
    if (swap) largest <= best;
  end
endmodule
