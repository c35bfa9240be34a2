# Published figures: Weissteiner and Seuken, Deep Learning-powered Iterative Combinatorial Auctions, AAAI 2020.
title: Table 1, prediction in GSVM
kind: prediction
seeds: 101-200
selection_seeds: 1-5
quick: {seeds: 101-120, selection_seeds: 1-3}
settings: {domain: gsvm, variant: legacy, test_bundles: 2000}
arms:
  - name: DNN, national, T=50
    settings: {learner: dnn, bidder_type: national, training_bundles: 50, learner_settings.attempts: 3}
    grid: &networks
      hidden_layers: [[10], [100], [10, 10], [10, 10, 10], [100, 100, 100]]
      learner_settings.l2: [0.00001, 0.01]
    published: {training_error: 1.99, test_error: [5.25, 0.11]}
  - name: SVR, national, T=50
    settings: {learner: svr-quadratic, bidder_type: national, training_bundles: 50}
    grid: &kernels
      learner_settings.c: [1, 100, 10000]
      learner_settings.gamma: [0.01, 0.1]
    published: {training_error: 0.03, test_error: [4.38, 0.11]}
  - name: DNN, regional, T=50
    settings: {learner: dnn, bidder_type: regional, training_bundles: 50, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 2.06, test_error: [6.2, 0.19]}
  - name: SVR, regional, T=50
    settings: {learner: svr-quadratic, bidder_type: regional, training_bundles: 50}
    grid: *kernels
    published: {training_error: 0.03, test_error: [4.98, 0.2]}
  - name: DNN, national, T=100
    settings: {learner: dnn, bidder_type: national, training_bundles: 100, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 2.1, test_error: [3.66, 0.07]}
  - name: SVR, national, T=100
    settings: {learner: svr-quadratic, bidder_type: national, training_bundles: 100}
    grid: *kernels
    published: {training_error: 0.03, test_error: [1.71, 0.04]}
  - name: DNN, regional, T=100
    settings: {learner: dnn, bidder_type: regional, training_bundles: 100, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 2.71, test_error: [4.64, 0.13]}
  - name: SVR, regional, T=100
    settings: {learner: svr-quadratic, bidder_type: regional, training_bundles: 100}
    grid: *kernels
    published: {training_error: 0.03, test_error: [2.07, 0.07]}
  - name: DNN, national, T=200
    settings: {learner: dnn, bidder_type: national, training_bundles: 200, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 1.61, test_error: [2.22, 0.05]}
  - name: SVR, national, T=200
    settings: {learner: svr-quadratic, bidder_type: national, training_bundles: 200}
    grid: *kernels
    published: {training_error: 0.03, test_error: [0.12, 0]}
  - name: DNN, regional, T=200
    settings: {learner: dnn, bidder_type: regional, training_bundles: 200, learner_settings.attempts: 3}
    grid: *networks
    published: {training_error: 2.11, test_error: [2.89, 0.09]}
  - name: SVR, regional, T=200
    settings: {learner: svr-quadratic, bidder_type: regional, training_bundles: 200}
    grid: *kernels
    published: {training_error: 0.03, test_error: [0.13, 0]}
